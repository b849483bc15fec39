"""`--write` changes the figures of one table on the page, and nothing else."""

from benchmarks.measure import with_table

PAGE = "Method.\n\n**A (b)**\n\n| Job |\n| --- |\n| old |\n\nMore.\n\n**C**\n\n| kept |\n"
TABLE = [["Job", "Target", "Seconds"], ["---"] * 3, [r"\1", "1 s: met", "0.5"]]


def test_a_table_is_replaced_without_its_targets():
    new = "| Job | Seconds |\n| --- | --- |\n| \\1 | 0.5 |\n"
    assert with_table(PAGE, "A (b)", TABLE) == PAGE.replace("| Job |\n| --- |\n| old |\n", new)


def test_a_table_with_no_place_is_named(capsys):
    assert with_table(PAGE, "D", TABLE) == PAGE
    assert "no table 'D'" in capsys.readouterr().err

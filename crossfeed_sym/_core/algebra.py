from crossfeed_sym._core.factoring import cancels, factor_list as factored  # noqa

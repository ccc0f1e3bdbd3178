"""An analyst's own sheets, laid out in any way, to rows of a pack."""

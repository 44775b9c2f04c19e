"""Where ranks run and how their messages travel."""

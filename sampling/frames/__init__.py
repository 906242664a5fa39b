"""From stream lines to an ordered frame of reaches."""

"""The shapes in which programmes keep records: several sheets or files, child tables, times in UTC."""

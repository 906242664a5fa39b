"""Statistical methods: clean tables in, numbers out."""

"""What every tool runs on: its declaration, the catalog, the runner, results and saved analyses."""

#!/usr/bin/env bash
# Make this checkout importable as `reddframe` in a virtual environment, whatever its folder is called.
set -euo pipefail
python=$1
root=$(cd "$(dirname "$0")/.." && pwd)
prefix=$("$python" -c 'import sys; print(sys.prefix)')
site=$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
mkdir -p "$prefix/link"
ln -sfn "$root" "$prefix/link/reddframe"
echo "$prefix/link" >"$site/reddframe.pth"
printf '#!%s\nimport sys\nfrom reddframe.cli import main\nsys.exit(main())\n' "$prefix/bin/python" >"$prefix/bin/reddframe"
chmod +x "$prefix/bin/reddframe"

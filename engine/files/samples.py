"""Where the app and its samples are: beside the package in a checkout, inside it once installed."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent


def samples() -> dict[str, Path]:
    """The folder of each sample pack by its name, the paper's mill first."""
    folders = sorted(path for path in (APP_FOLDER / "sample_data").iterdir() if path.is_dir())
    return {path.name: path for path in sorted(folders, key=lambda path: path.name != "paper_mill")}

"""Which files make up the paper's workflow, and where an installation keeps them."""

from pathlib import Path

BUNDLE = "paper"
_PARTS = ("Snakefile", "workflow", "data/snapshot", "data/stored")
_LEFT_OUT = ("workflow/mtbl/", "workflow/bundle.py")


def workflow_root() -> Path:
    """The copy inside the wheel or, in an editable install, the checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / BUNDLE if (package / BUNDLE).is_dir() else package.parents[1]


def workflow_files(root: Path) -> list[str]:
    """The workflow's files under root, as sorted relative paths."""
    paths = (path for part in _PARTS for path in (root / part, *(root / part).rglob("*")))
    names = (path.relative_to(root) for path in paths if path.is_file())
    return sorted(
        name.as_posix()
        for name in names
        if not name.as_posix().startswith(_LEFT_OUT)
        and not any(part.startswith(".") or part == "__pycache__" for part in name.parts)
    )

"""Each part's own page, and the list of them that ends docs/validation.md."""
from pathlib import Path
from typing import Iterable

from study import Part, Study, markdown_table

LIST_HEADING = "## Results\n"


def write_fragment(part: Part, study: Study, folder: Path) -> None:
    blocks = [f"# {part.title}", *study.blocks]
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(f"{part.name}-*.png"):
        old.unlink()
    for name, png in study.pictures.items():
        (folder / name).write_bytes(png)
    (folder / f"{part.name}.md").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def assemble(parts: Iterable[Part], folder: Path) -> None:
    """Rewrites the list in FOLDER.md, and keeps the text above it."""
    index = folder.with_suffix(".md")
    introduction = index.read_text(encoding="utf-8").partition(LIST_HEADING)[0] if index.exists() else ""
    rows = [(f"[{part.title}]({folder.name}/{part.name}.md)", f"`{part.name}`")
            for part in parts if (folder / f"{part.name}.md").exists()]
    index.write_text(f"{introduction}{LIST_HEADING}\n{markdown_table(['Page', 'Part'], rows)}\n", encoding="utf-8")

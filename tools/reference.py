"""Writes the pages of docs/ that follow from the code. `make docs` runs it; a test holds it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pydantic import BaseModel

from macro_assets.registry import Settings, registry
from macro_assets.sources.catalog import CATALOG, Span
from macro_assets.transforms.registry import DEPENDENT_TRANSFORMS, TRANSFORMS
from macro_assets.warehouse.schema import DATE, STALE, VINTAGE

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
_NOTE = "`make docs` writes this page from the code."


def _table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(str(x).replace("|", "\\|") for x in row) + " |" for row in lines
    )


def _span(span: Span) -> str:
    if span.start is None:
        return "any"
    return f"{span.start} to {span.end or 'V' + (f' − {span.may_lag}' if span.may_lag else '')}"


def series_page() -> list[str]:
    sources = [
        (
            f"`{spec.name}`" if spec.required else f"*`{spec.name}`*",
            *(spec.description, spec.unit, spec.frequency.replace("_", "-"), spec.series_id),
            f"{spec.table.release.publisher} {spec.table.name}",
            _span(spec.span),
        )
        for spec in CATALOG
    ]
    derived = {each.name: (each.description, each.unit) for each in TRANSFORMS}
    return [
        "# Series",
        f"{_NOTE} [data.md](../data.md) has the rules.",
        "## Source series",
        "Italic series are optional, except that the two cash rates must cover the sample between "
        "them. V is the vintage.",
        _table(["Name", "What", "Unit", "Frequency", "ID", "Table", "Must cover"], sources),
        "## Transforms",
        _table(
            ["Name", "What", "Unit"],
            [(f"`{name}`", *rest) for name, rest in (derived | DEPENDENT_TRANSFORMS).items()],
        ),
    ]


def tables_page() -> list[str]:
    common = (VINTAGE, DATE, STALE)
    blocks = [
        "# Tables",
        f"{_NOTE} Keys are in bold. Each table with a `stale` column has a `latest_` view.",
        "\n".join(f"- `{each.name}`: {each.comment}." for each in common),
    ]
    for table in registry().schema.declared:
        rows = [
            (f"**{x.name}**" if x.key else x.name, x.type, "" if x in common else x.comment)
            for x in table.columns
        ]
        blocks += [
            f"## {table.name}",
            f"{table.comment}.",
            _table(["Column", "Type", "Meaning"], rows),
        ]
    for view in registry().schema.views:
        if not view.name.startswith("latest_"):
            columns = _table(["Column", "Meaning"], view.columns.items())
            blocks += [f"## {view.name} (view)", f"{view.comment}.", columns]
    return blocks


def _settings(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, str, str]]:
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, BaseModel):
            yield from _settings(value, f"{prefix}{name}.")
        else:
            text = str(value).lower() if isinstance(value, bool) else value
            default = "" if value in (None, "", [], {}) else f"`{text}`"
            yield f"`{prefix}{name}`", default, field.description or ""


def settings_page() -> list[str]:
    return [
        "# All settings",
        f"{_NOTE} [guide.md](../guide.md#settings) says how to give them.",
        _table(["Key", "Default", "Meaning"], _settings(Settings())),
    ]


def pages() -> dict[Path, str]:
    made = {"series": series_page(), "tables": tables_page(), "settings": settings_page()}
    return {FOLDER / f"{name}.md": "\n\n".join(blocks) + "\n" for name, blocks in made.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")

"""A trial is an edition refitted with other settings for its models, to look at and not to keep."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from macro_assets.common.errors import InputError, MacroError
from macro_assets.common.periods import by_period
from macro_assets.editions.archive import current_edition
from macro_assets.editions.assets import EDITION_ASSET, refit_asset
from macro_assets.editions.data import stored_data
from macro_assets.editions.fits import updatable
from macro_assets.editions.making import Draft, make_edition
from macro_assets.editions.new_data import UpdateRequest, read_new_data
from macro_assets.engine.threads import one_blas_thread
from macro_assets.inference.summaries import fixed_rows, parameter_rows
from macro_assets.topics import model_registry, pool
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest

PUBLISHED, BASELINE, TRIED = "published", "baseline", "tried"
_BAND = ["median", "hdi_low", "hdi_high"]


@dataclass(frozen=True)
class Trial:
    """Each table's `version` is `published`, `baseline` (the same settings, now) or `tried`."""

    edition: int | None
    fitted_to: str
    settings: Mapping[str, Any]
    """These are the sections that were tried, by model."""
    forecasts: pd.DataFrame
    """These are history, estimates and forecasts, with the cash rate following the model."""
    parameters: pd.DataFrame
    """A fixed parameter has its value as its median, and no interval."""
    warnings: tuple[str, ...]


def sections_to_try(manifest: Manifest, settings: Any) -> dict[str, Any]:
    """Return each pooled model's section, if the settings have one that its published fit lacks."""
    changed = {}
    for name in settings.model_fields_set.intersection(pool().names):
        asked, fitted_with = getattr(settings, name), manifest.records[name].recipe.settings[name]
        if asked != type(asked).model_validate(fitted_with):
            changed[name] = asked.model_dump(mode="json")
    return changed


def sections_not_tried(settings: Any) -> list[str]:
    """Return a note for each section that is given for a model which no edition uses."""
    return [
        f"[{name}] is no part of an edition, so it is not tried. Only `macro run` fits it."
        for topic in model_registry().topics
        for name, each in topic.settings.items()
        if each.parameters and name in settings.model_fields_set and name not in pool().names
    ]


def keeping_announced_prices(folder: Folder, settings: Any) -> Any:
    """Keep those of today's edition, since a file of priors is unlikely to repeat them."""
    edition = current_edition(folder)
    if edition is None or "announced_prices" in settings.model_fields_set:
        return settings
    return settings.model_copy(update={"announced_prices": stored_data(folder, edition).announced})


def require_edition(draft: Draft, subject: str = "On these data") -> None:
    for name, result in draft.results.items():
        if faults := [x for x in result.checks if x.blocking and not x.passed]:
            causes = "; ".join(f"{x.name}: {x.detail or x.value}" for x in faults)
            raise MacroError(
                f"{subject} {name} fails its checks, so no edition would come of it ({causes}). "
                "Raise sampling.max_draws, or choose other priors."
            )


def make_trial(folder: Folder, baseline: Draft, settings: Any) -> Trial:
    """Refit with the settings on the baseline's data and seeds, so that nothing else differs."""
    new, last = baseline.new, baseline.new.last
    require_edition(baseline)
    if new.data is None:
        raise InputError(f"{new.result.notices[0]} Try the settings on the newest vintage.")
    sections = sections_to_try(new.manifest, settings)
    with one_blas_thread():
        without_cases = settings.model_copy(update={"cases": {}})
        tried = make_edition(folder, pool(), replace(new, last=None), without_cases, sections)
    require_edition(tried, "With these settings")
    drafts = {BASELINE: baseline, TRIED: tried}
    forecasts = {PUBLISHED: last.table(folder, "edition_forecasts")} if last else {}
    forecasts |= {name: _table(each, "edition_forecasts") for name, each in drafts.items()}
    rows = _stacked(forecasts).query("path == 'model'")
    checks = (x for name in sections for x in tried.results[refit_asset(name)].checks)
    return Trial(
        last.number if last else None,
        _table(tried, "editions")["fitted_to"].item(),
        sections,
        by_period(rows[["version", "variable", "period", "status", *_BAND]]),
        _stacked({name: _parameters(each, sections) for name, each in drafts.items()}),
        tuple(f"{x.name}: {x.detail or x.value}" for x in checks if not x.passed),
    )


def try_on_edition(folder: Folder, edition: int | None, settings: Any) -> Trial:
    """Try the settings on the data of this edition, which must still be today's."""
    today = current_edition(folder)
    if today is None:
        raise InputError("There is no edition yet. `macro run` or `macro update` makes one.")
    if today.number != edition:
        raise InputError(
            f"Settings are tried on today's edition, which is {today.number}. Open the warehouse "
            "again, and name no vintage."
        )
    manifest = updatable(folder, today.vintage)
    if not sections_to_try(manifest, settings):
        sections = " or ".join(f"[{name}]" for name in pool().names)
        raise InputError(f"These settings change no model of the edition. Give {sections} others.")
    settings = keeping_announced_prices(folder, settings)
    with one_blas_thread():
        new = read_new_data(folder, manifest, UpdateRequest(with_kept=False))
        baseline = make_edition(folder, pool(), new, settings)
    return make_trial(folder, baseline, settings)


def _table(draft: Draft, name: str) -> Any:
    return draft.results[EDITION_ASSET].tables[name]


def _stacked(by_version: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(by_version, names=["version"]).reset_index(level=0).reset_index(drop=True)


def _parameters(draft: Draft, models: Mapping[str, Any]) -> pd.DataFrame:
    assert draft.fitted
    rows = []
    for name in models:
        posterior = draft.fitted.fits[name].posterior
        rows.append(parameter_rows(name, posterior))
        if posterior.fixed:
            rows.append(fixed_rows(name, posterior).rename(columns={"value": "median"}))
    return pd.concat(rows)[["model", "parameter", *_BAND, "sd"]]

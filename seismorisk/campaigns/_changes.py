"""Saying how a study differs from the one last run in its folder."""

from collections.abc import Callable, Mapping
from typing import Any

_Data = Mapping[str, Any]
_MOST_LISTED = 6
_USER_PARTS = {
    "source": "its source code",
    "helpers": "a file that it imports or sources",
    "floors": "its floors or its g",
    "calls": "the OpenSees calls that it makes",
}


def invalidating(old: _Data, new: _Data, model_data: Callable[[str], _Data]) -> list[str]:
    """The changes that make stored runs unusable for the new plan."""
    changes = _differences(old["settings"], new["settings"], "setting ")
    changes += _differences(old["engine"], new["engine"], "engine ")
    before = {case["name"]: case for case in old["cases"]}
    for case in new["cases"]:
        only = len(before) == len(new["cases"]) == 1
        was = old["cases"][0] if only else before.get(case["name"])
        if was and was["model"] != case["model"] and was["name"] != case["name"]:
            changes.append(f"the model was {was['name']} and is {case['name']}")
        elif was and was["model"] != case["model"]:
            what = _model_changes(model_data(was["model"]), model_data(case["model"]))
            changes.append(f"model {case['name']} changed: {what}")
        elif was and was["im"] != case["im"]:
            changes.append(f"the intensity measure was {was['im']} and is {case['im']}")
    if "samples" in old and "samples" in new:
        labels = [{v["name"]: v["label"] for v in p["samples"]["variables"]} for p in (old, new)]
        changes += _differences(labels[0], labels[1], "variable ")
        keys = ["design", "seed", "correlation", "paired", "motion"]
        keys += ["count"] * (new["samples"]["design"] == "lhs")
        drawn = [{key: plan["samples"].get(key) for key in keys} for plan in (old, new)]
        changes += _differences(drawn[0], drawn[1], "the samples' ")
    hashes = {record["name"]: record["hash"] for record in old["records"]}
    changes += [
        f"record {record['name']} has other values"
        for record in new["records"]
        if hashes.get(record["name"], record["hash"]) != record["hash"]
    ]
    return _shortened(changes)


def harmless(old: _Data, new: _Data) -> list[str]:
    """The changes under which stored runs are still used wherever they fit."""
    changes = _differences(old["search"] or {}, new["search"] or {}, "search ")
    if old["kind"] != new["kind"]:
        changes = [f"the campaign was {old['kind']} and is {new['kind']}"]
    for key in ("records", "cases"):
        before, now = ({item["name"] for item in plan[key]} for plan in (old, new))
        if key == "records" or len(before) + len(now) > 2:
            counts = {"added": len(now - before), "left out": len(before - now)}
            changes += [f"{key} {verb}: {count}" for verb, count in counts.items() if count]
    sizes = [plan.get("samples", {}).get("count") or "none" for plan in (old, new)]
    if sizes[0] != sizes[1]:
        changes.append(f"the samples were {sizes[0]} and are {sizes[1]}")
    if old["limit_states"] != new["limit_states"]:
        changes.append("the limit states changed")
    return changes


def _model_changes(old: _Data, new: _Data) -> str:
    parts = _differences(old["parameters"], new["parameters"], "")
    parts += [text for key, text in _USER_PARTS.items() if old.get(key) != new.get(key)]
    return ", ".join(_shortened(parts)) or "this release of seismorisk builds it differently"


def _differences(old: _Data, new: _Data, prefix: str) -> list[str]:
    return [
        f"{prefix}{key} was {_brief(old.get(key))} and is {_brief(new.get(key))}"
        for key in {**old, **new}
        if old.get(key) != new.get(key) and key not in ("name", "description")
    ]


def _brief(value: Any) -> str:
    text = "unset" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _shortened(items: list[str]) -> list[str]:
    more = len(items) - _MOST_LISTED
    return items if more <= 0 else [*items[:_MOST_LISTED], f"and {more} more"]

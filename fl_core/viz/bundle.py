"""ES modules joined into one classic script, since a page opened from disk may not import modules.

Each module becomes a function that is called at once and returns its exports, and each import becomes a look-up in
what an earlier one returned. Only the few forms of import and export that our own modules use are understood.
"""

import re
from pathlib import Path

NAMESPACE = "FacilityLab"

_IMPORT = re.compile(r'^(import|export) (?:\* as (\w+)|\{([^}]*)\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function\*?|class|const) (\w+))", re.MULTILINE)
_LEFT_OVER = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)
_DOC_COMMENT = re.compile(r"^[ ]*/\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)


def bundle(*entries: Path) -> str:
    """A script that puts what the ``entries`` export on ``window.FacilityLab``.

    Modules import by relative path and without circles, and export by name.
    """
    bodies: dict[Path, str] = {}
    for entry in entries:
        _add(entry.resolve(), bodies, ())
    exposed = ", ".join(_variable(entry.resolve(), bodies) for entry in entries)
    modules = "".join(f"const {_variable(path, bodies)} = {body};\n" for path, body in bodies.items())
    return f'(() => {{\n"use strict";\n{modules}Object.assign((window.{NAMESPACE} ??= {{}}), {exposed});\n}})();\n'


def _variable(path: Path, bodies: dict[Path, str]) -> str:
    return f"module{list(bodies).index(path)}"


def _add(path: Path, bodies: dict[Path, str], importers: tuple[Path, ...]) -> None:
    """Add a module after those that it imports."""
    if path in importers:
        raise ValueError(f"{path.name} imports itself through {importers[-1].name}.")
    if path in bodies:
        return
    source = _DOC_COMMENT.sub("", path.read_text("utf-8")).replace("\nexport {};", "\n")
    exported = [name for _, name in _EXPORT.findall(source)]

    def binding(match: re.Match[str]) -> str:
        verb, whole, names, relative = match.groups()
        other = (path.parent / relative).resolve()
        _add(other, bodies, (*importers, path))
        if verb == "export":
            parts = [name.split() for name in names.split(",") if name.strip()]
            exported.extend(f"{part[-1]}: {_variable(other, bodies)}.{part[0]}" for part in parts)
            return ""
        target = whole or "{" + names.replace(" as ", ": ") + "}"
        return f"const {target} = {_variable(other, bodies)};"

    source = _EXPORT.sub(r"\1", _IMPORT.sub(binding, source))
    unknown = _LEFT_OVER.search(source)
    if unknown:
        raise ValueError(f"{path.name}: only named imports and exports can be bundled, not {unknown[0]!r}.")
    bodies[path] = f"(() => {{\n{source}return {{ {', '.join(exported)} }};\n}})()"

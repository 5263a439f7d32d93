"""The hooks by which MkDocs makes a site of the manual, which is written to be read in the repository too.

The README becomes the first page, and its links give the order of the others. A file outside docs/ that a page links to
is added under files/. The API page comes from the objects themselves, since many docstrings are made at run time.
Mathematics becomes MathML here, so the site loads nothing from another host.
"""

import html
import inspect
import posixpath
import re
import sys
from importlib import import_module
from pathlib import Path
from textwrap import dedent

from latex2mathml.converter import convert
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
sys.path.insert(0, str(ROOT))  # the site describes this tree, whatever is installed

# Code is matched first, so that what looks like a link inside it is left alone.
CODE_OR_LINK = re.compile(r"^```.*?^```|`[^`\n]*`|(?<=\]\()(?P<path>[^)#:\s]+)(?=[)#])", re.M | re.S)
NAMED_FENCE = re.compile(r"^```(\w+) (\S+)$", re.M)
MATHEMATICS = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.S)
EXAMPLE = re.compile(r"^ *>>> .*(?:\n *\S.*)*", re.M)


def on_files(files, config):
    """Add the first page, the API page and the files that are linked to, and list the pages."""

    def add(address, **content):
        if known := files.get_file_from_path(address):
            files.remove(known)
        files.append(File.generated(config, address, **content))

    def address_of(path):
        """The place in the site of a file or a folder. One from outside docs/ is added."""
        if path == ROOT / "README.md":
            return "index.md"
        if path.is_relative_to(DOCS) and path.is_file() and path.suffix != ".py":
            return path.relative_to(DOCS).as_posix()
        name = path.relative_to(ROOT).as_posix()
        # MkDocs leaves out what begins with a dot.
        address = "files/" + re.sub(r"(^|/)\.", r"\1", name)
        if path.is_dir():
            parts = sorted(part for part in path.iterdir() if part.name[0] not in "._")
            add_page(address + ".md", f"# {name}/\n\n" + "".join(f"- [`{p.name}`]({p.name})\n" for p in parts), path)
        elif path.suffix in ("", ".py", ".toml", ".yml"):
            code = f"````{path.suffix[1:] or 'text'}\n{path.read_text(encoding='utf-8')}````"
            add(address + ".md", content=f"# `{name}`\n\n{code}\n")
        else:
            add(address, abs_src_path=str(path))
            return address
        return address + ".md"

    def add_page(address, text, folder):
        def relinked(match):
            # A link to nothing stays as it is, and MkDocs reports it.
            if not match["path"] or not (path := (folder / match["path"]).resolve()).exists():
                return match[0]
            return posixpath.relpath(address_of(path), posixpath.dirname(address) or ".")

        add(address, content=NAMED_FENCE.sub(r'```\1 title="\2"', CODE_OR_LINK.sub(relinked, text)))

    pages = sorted(page.src_uri for page in files.documentation_pages())
    for page in pages:
        add_page(page, (DOCS / page).read_text(encoding="utf-8"), (DOCS / page).parent)
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    add_page("index.md", readme, ROOT)
    add("api.md", content="\n\n".join(api_blocks()))
    listed = [page for page in re.findall(r"\]\(docs/([^)#]+)", readme.partition("## Manual")[2]) if page in pages]
    config.nav = [{"Overview": "index.md"}, *dict.fromkeys([*listed, *pages]), "api.md"]
    return files


def on_page_content(text, **_):
    def mathml(match):
        return convert(html.unescape(match[2]), display="block" if match[1] == "div" else "inline")

    return MATHEMATICS.sub(mathml, text)


def api_blocks():
    """The Markdown of each public name of the package, and then of the further names of each extension."""
    yield "# API\n\nThe docstring of every public name. The [reference](reference.md) groups them by subject."
    seen = set()
    for package in ("pipeline", *import_module("pipeline.index").extensions(), "pipeline.igp"):
        module = import_module(package)
        named = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
        new = {name: value for name, value in named.items() if id(value) not in seen and not inspect.ismodule(value)}
        seen.update(map(id, new.values()))
        if new:
            yield f"## `{package}`\n\n{prose(module)}"
        for name, value in new.items():
            yield entry("###", name, value)
            if inspect.isclass(value):
                yield from (entry("####", f"{name}.{key}", member) for key, member in members(value).items())


def members(cls):
    """The documented public methods and properties that a class has from our own classes, other than `Record`."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("pipeline.") and base.__name__ != "Record"]
    found = {key: getattr(cls, key) for base in ours for key in vars(base) if key[0] != "_"}
    return {k: v for k, v in sorted(found.items()) if (inspect.isroutine(v) or isinstance(v, property)) and v.__doc__}


def entry(level, name, value):
    return f"{level} `{name}`\n\n{call_of(name, value)}{prose(value)}"


def call_of(name, value):
    """The arguments and their defaults. The annotations are left out, since most are long aliases."""
    if not callable(value):
        return ""
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # a class that is built on one of Python's own
        return ""
    shown = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "edit")]
    return f"```python\n{name}{inspect.Signature(shown)}\n```\n\n"


def prose(value):
    """A docstring, with each example in a fence."""
    return EXAMPLE.sub(lambda match: f"```pycon\n{dedent(match[0])}\n```", inspect.getdoc(value) or "")

"""The parts of a zipped workbook and the links between them. XML names are taken without their namespace."""

import posixpath
import zipfile
from functools import lru_cache
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


class Link(NamedTuple):
    kind: str
    path: str


class OfficeZip:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_key(name): name for name in archive.namelist()}

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._members

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._members[_key(path)])

    def read(self, path: str) -> bytes:
        with self.open(path) as part:
            return part.read()

    def xml(self, path: str) -> Element:
        return ElementTree.fromstring(self.read(path))

    def links(self, path: str) -> dict[str, Link]:
        """Where a part's links lead, by their id. Those of the workbook as a whole belong to the path ""."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self:
            return {}
        return {
            link.get("Id", ""): Link(
                kind=link.get("Type", "").rpartition("/")[2],
                path=_key(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in self.xml(listing)
        }

    def find(self, source: str, kind: str, *usual_paths: str) -> str | None:
        """The part of this kind that `source` links to, or else the one in the usual place."""
        linked = [link.path for link in self.links(source).values() if link.kind == kind]
        return next((path for path in (*linked, *usual_paths) if path in self), None)

    def custom_properties(self) -> dict[str, str]:
        if "docProps/custom.xml" not in self:
            return {}
        return {entry.get("name", ""): entry.findtext("*", "") for entry in self.xml("docProps/custom.xml")}


def _key(path: str) -> str:
    return posixpath.normpath(unquote(path).replace("\\", "/")).lstrip("/").lower()


@lru_cache(maxsize=1 << 10)
def local(name: str) -> str:
    """Strict and ordinary Open XML use the same names in different namespaces."""
    return name.rpartition("}")[2]


def attributes(element: Element | None) -> dict[str, str]:
    return {} if element is None else {local(name): value for name, value in element.items()}


def is_true(text: str | None) -> bool:
    return text is not None and text.strip().lower() in ("1", "true")

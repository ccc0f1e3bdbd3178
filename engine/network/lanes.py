"""Which ways a product can go to a site or a converter, and by which row of the haulage table."""

from collections.abc import Iterator

from engine.pack.mill import Mill, grouped, mill_of
from engine.pack.pack import Pack, derived
from engine.pack.schema import Haulage

Way = tuple[str, Haulage | None]
"""A site, and the row that governs the haul."""


class Lanes:
    def __init__(self, pack: Pack) -> None:
        self._mill = mill_of(pack)
        self._rows = {row.key: row for row in self._mill.haulage}
        self._from = grouped(self._mill.haulage, lambda row: row.origin)
        self._to = grouped(self._mill.haulage, lambda row: row.destination)

    def from_outside(self, origin: str, product: str) -> Iterator[Way]:
        """The sites that a source or supplier reaches."""
        for site in self._mill.site_names:
            if (row := self._row(origin, site, product)) or not self._from[origin]:
                yield site, row

    def to_converter(self, converter: str, product: str) -> Iterator[Way]:
        """The sites that can send to it."""
        for site in self._mill.site_names:
            if (row := self._row(site, converter, product)) or not self._to[converter]:
                yield site, row

    def between_sites(self, origin: str, product: str) -> Iterator[Way]:
        kind = self._mill.kind_of(product)
        for site in self._mill.site_names if self._from[origin] and kind != "emission" else ():
            if (row := self._row(origin, site, product)) and (row.group or kind != "energy"):
                yield site, row

    def _row(self, origin: str, destination: str, product: str) -> Haulage | None:
        group = self._mill.product[product].group
        return self._rows.get((origin, destination, group)) or self._rows.get((origin, destination, ""))


def lanes_of(mill: Mill) -> Lanes:
    return derived(mill.pack, Lanes)

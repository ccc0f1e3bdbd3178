"""A mill's words for its figures, its names and its tables."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=1 << 14)
def words(text: str) -> str:
    """In lower case, singular and without accents, with a space on each side of every word."""
    bare = "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))
    singular = (
        re.sub(r"(?<=\w\w)ies$", "y", word) if word.endswith("ies") else re.sub(r"(?<=\w\w[^s])s$", "", word)
        for word in re.findall(r"[^\W_]+", bare.replace("fiber", "fibre"))
    )
    return f" {' '.join(singular)} "


def _phrases(listing: dict[str, str]) -> dict[str, tuple[str, ...]]:
    return {name: tuple(words(phrase) for phrase in text.split(",")) for name, text in listing.items()}


OTHER = "other"
"""A figure that no table holds, or that is worked out from the rest."""

_FIGURES = _phrases(
    {
        OTHER: "revenue, turnover, margin, profit, ebitda, variance, change, vs, growth, distance, km, miles, stock, "
        "inventory, spend, rebate, discount, lead time, terms, rank, id, code, check, average, avg, mean, umsatz, "
        "green density, bulk density, netback, mill net, efficiency, utilisation, utilization",
        "moisture": "moisture, mc, water content, humidité, feuchte",
        "density": "density, densité, dichte",
        "closure": "closure, closing cost, shutdown cost, decommissioning",
        "capital": "capital, capex, investment",
        "idle": "idle, mothball, mothballing",
        "fixed": "fixed, overhead, set up cost, setup cost, fixkosten",
        "freight": "freight, transport, transportation, haul, haulage, hauling, shipping, logistics, delivery cost, "
        "distribution, carriage, trucking, fracht, frakt, fret",
        "price": "price, pricing, tariff, asp, quote, preis, prix, pris, precio, hinta",
        "cost": "cost, stumpage, harvesting, fee, charge, opex, kosten, coût, kostnad, costo",
        "actual": "actual, last year, prior year, previous year, ly",
        "minimum": "min, minimum, at least, floor, lower, mindestmenge",
        "maximum": "max, maximum, at most, up to, cap, ceiling, limit, upper, höchstmenge",
        "contract": "contract, contracted, committed, commitment, take or pay, obligation, firm, must take",
        "speed": "speed, rate, throughput, productivity, vitesse, leistung",
        "share": "share, yield, mix, split, proportion, fraction, percentage, recovery, outturn, anteil, rendement",
        "hours": "hours, uptime, operating time, running time",
        "usage": "usage, use, consumption, dosage, dose, furnish, requirement, ratio, verbrauch",
        "capacity": "capacity, capacité, kapazität",
        "volume": "volume, vol, quantity, qty, amount, tonnage, available, availability, supply, demand, forecast, "
        "potential, offtake, orders, offered, allowable cut, menge, quantité, volym, disponible",
        "life": "life, lifetime",
    }
)
"""In order: a heading is about the first of these that it mentions, so `Contract price` is a price."""

_TEXTS = _phrases(
    {
        "unit": "unit, uom, measure, counted in, einheit, unité",
        "kind": "kind, type, category, class, stage",
        "group": "group, family",
        "output": "output, makes, produces, product",
        "existing": "existing, installed, in place",
        "status": "status",
        "site": "site, mill, location",
        "line": "line, position",
    }
)

_ROLES = _phrases(
    {
        "customer": "customer, client, buyer, account, market, sold to, ship to, channel, kunde, kund, cliente",
        "supplier": "supplier, vendor, seller, source, origin, zone, contractor, dealer, sawmill, landowner, "
        "provider, bought from, lieferant, fournisseur, leverantör, proveedor",
        "product": "product, material, grade, item, species, assortment, commodity, article, sku, input, component, "
        "ingredient, fibre, pulp, paper, wood, chemical, by product, byproduct, produkt, produit, sorte, sortiment",
        "recipe": "recipe, grade, furnish, product, paper, cook, process, rezept, recette, sorte",
        "system": "system, machine, pm, line, asset, plant, digester, boiler, maschine",
        "source": "source, tract, forest, stand, block, licence, license, district, area, woodlot, operation",
        "option": "option, sort, sorting, strategy, scheme, method, regime, alternative",
        "equipment": "equipment, piece, resource, bottleneck",
        "plant": "plant, chipper, woodroom, converter, line, system",
        "input": "input, from, log, parent",
        "output": "output, to, chip, makes",
        "origin": "origin, from, source, supplier",
        "destination": "destination, to, mill, site",
        "site": "site, mill",
        "converter": "converter",
        "property": "property, quality",
    }
)

_TABLES = _phrases(
    {
        "purchases": "purchases, purchasing, purchased, procurement, supply, suppliers, buying, bought, wood, "
        "roundwood, raw materials, offers, sourcing, einkauf, achats",
        "demand": "sales, demand, customers, markets, price list, selling, orders, order book, commercial, absatz, "
        "verkauf, ventes",
        "sorting_grades": "sort, sorting, yields, outturn, grade mix",
        "sorting_options": "sorting options, sources, tracts",
        "recipe_inputs": "furnish, furnishes, recipes, bom, bill of materials, consumption, inputs, usage, fibre mix",
        "recipe_byproducts": "by products, byproducts, co products, residues, side streams",
        "recipe_systems": "speeds, machines, rates, throughput",
        "recipes": "recipes, variable costs, conversion costs",
        "products": "product list, products, materials, item master, items",
        "systems": "systems, assets, machines, capital, investments",
        "system_equipment": "equipment, capacity, hours",
        "recipe_equipment": "equipment usage, routing",
        "recipe_blends": "blends",
        "conversions": "conversions, chipping, converting",
        "haulage": "haulage, haul, inbound, transfers",
        "disposal": "disposal, landfill, waste",
        "product_properties": "properties, quality",
    }
)

_CHOICES = _phrases(
    {
        "log": "log, roundwood, pulpwood, wood",
        "chip": "chip, woodchip, wood chip",
        "paper": "paper, board, paperboard",
        "non_fibre": "chemical, additive, filler",
        "residue": "by product, byproduct",
        "energy": "fuel, utility",
        "papermaking": "paper machine, machine, paper",
        "pulping": "pulp line, pulp mill, digester, pulp",
        "chipping": "chipper, woodroom",
        "yes": "y, true, x",
        "no": "n, false",
    }
)

_TOTAL = r"(?:grand |sub ?|sous |zwischen|gesamt)?(?:total|totaux|totale|totalt|summe|summa|somme|sum|gesamt|yhteensa)"
_MEAN = r"(?:weighted )?(?:average|avg|mean)"
_WHOLE_TOTAL = re.compile(rf" (?:{_TOTAL}|{_MEAN}|σ) ")
_PART_TOTAL = re.compile(rf" (?:{_TOTAL}|{_MEAN}|all) .*|.* (?:{_TOTAL}|{_MEAN}) ")
_DATES = re.compile(
    r"(?<= )(?:\d+|fy\d*|q[1-4]|v\d+|january|february|march|april|may|june|july|august|september|october|november"
    r"|december|jan|feb|mar|apr|jun|jul|aug|sept?|oct|nov|dec) "
)
_TIMES = _phrases({"month": "monthly, per month, a month", "week": "weekly, per week", "day": "daily, per day"})
_TIMES |= _phrases({"quarter": "quarterly, per quarter"})


def _mentioned(text: str, listing: dict[str, tuple[str, ...]]) -> list[str]:
    plain = words(text)
    return [name for name, phrases in listing.items() if any(phrase in plain for phrase in phrases)]


@lru_cache(maxsize=1 << 14)
def figure_named(text: str) -> str:
    """What sort of figure a heading is about, or nothing."""
    found = _mentioned(text, _FIGURES)
    if "actual" in found and found[0] in ("price", "cost", "freight"):
        return OTHER
    return found[0] if found else ""


def only_figure_words(text: str) -> bool:
    plain = words(text)
    phrases = sorted((phrase for listing in _FIGURES.values() for phrase in listing), key=len, reverse=True)
    for phrase in phrases:
        plain = plain.replace(phrase, " ")
    return not plain.strip()


def texts_named(text: str) -> list[str]:
    return _mentioned(text, _TEXTS)


def roles_named(text: str) -> list[str]:
    return _mentioned(text, _ROLES)


def is_role_word(text: str) -> bool:
    return any(words(text) in phrases for phrases in _ROLES.values())


def tables_named(text: str) -> list[str]:
    return _mentioned(text, _TABLES)


def time_named(text: str) -> str:
    return next(iter(_mentioned(text, _TIMES)), "")


def choice_meant(text: str, choices: tuple[str, ...]) -> str | None:
    plain = words(text)
    exact = (each for each in choices if words(each) == plain)
    return next(exact, None) or next((each for each in choices if plain in _CHOICES.get(each, ())), None)


def is_heading_word(text: str) -> bool:
    return bool(figure_named(text) or roles_named(text) or texts_named(text))


def is_total(text: str) -> bool:
    return bool(_WHOLE_TOTAL.fullmatch(words(text)))


def may_be_total(text: str) -> bool:
    """As `Total softwood` is, and `Total Energies` isn't."""
    return bool(_PART_TOTAL.fullmatch(words(text)))


def undated(text: str) -> str:
    """The words of a title that stay the same from month to month."""
    return _DATES.sub("", words(text)).strip()

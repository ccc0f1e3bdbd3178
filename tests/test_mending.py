"""A mend keeps what the cells meant, and none raises anything but PackError."""

import csv
import io
import random
import zipfile
from contextlib import suppress

import pytest

import engine
from engine.pack.pack import given_tables
from tests import packs


def mended(pack):
    problem = next(problem for problem in engine.check(pack) if problem.mend)
    return engine.edit.mend(pack, problem, problem.mend)


@pytest.mark.parametrize(
    ("heading", "unit", "value"),
    [
        ("Volume (kt)", "t", 1200),
        ("Volume (kt)", "kt", 1.2),
        ("Volume (t)", "kg", 1200),
        ("Volume (t)", "ADt", 1.2),
        ("Max volume ('000 t)", "t", 1200),
        ("max_volume_kt", "t", 1200),
        ("Volume (million t)", "t", 1_200_000),
        ("Volume (1,000 m3)", "m3", 1200),
        ("Volume (t/year)", "t", 1.2),
        ("Volume (2000)", "t", 1.2),
    ],
)
def test_a_heading_gives_its_scale_to_its_figures(heading, unit, value):
    demand = f'customer,group,price,"{heading}"\nMarket,Pulp,600,1.2\nSpot,Pulp,500,'
    pack = mended(packs.pack(demand=demand, products=f"product,kind,unit\nChips,chip,\nPulp,pulp,{unit}"))
    assert pack.table("demand").max_volume.fillna(-1).tolist() == [value, -1]


@pytest.mark.parametrize(("heading", "price"), [("Price ($/kg)", 600), ("Price (k$/t)", 600), ("Price ($/t)", 0.6)])
def test_money_is_scaled_too(heading, price):
    assert mended(packs.pack(demand=f"customer,group,{heading}\nMarket,Pulp,0.6")).table("demand").price[0] == price


def test_a_setting_is_scaled_too():
    assert mended(packs.pack(settings="setting,value\nOverhead cost ($000),12")).setting("overhead_cost") == 12_000


@pytest.mark.parametrize(("heading", "unit"), [("Volume (t/day)", "t"), ("Volume (kt)", "m3")])
def test_a_scale_that_cannot_be_known_is_refused(heading, unit):
    products = f"product,kind,unit\nChips,chip,\nPulp,pulp,{unit}"
    with pytest.raises(engine.PackError, match="convert them"):
        mended(packs.pack(demand=f"customer,group,price,{heading}\nMarket,Pulp,600,5", products=products))


def test_a_table_with_blank_cells_can_take_its_right_name():
    pack = mended(packs.pack(price="customer,product,price\nMarket,Pulp,700\n,Pulp,\nSpot,,1"))
    assert (pack.table("prices").price[0], pack.row_numbers("prices")) == (700, [2, 3, 4])


def broken(seed):
    """A sample's files with a few slips in their names, headings and cells."""
    rng = random.Random(seed)
    sample = engine.read_pack(engine.samples()["coastal_mill" if seed % 8 == 0 else "starter"])
    with zipfile.ZipFile(io.BytesIO(engine.write_pack(sample))) as archive:
        tables = {
            name[:-4]: list(csv.reader(io.StringIO(archive.read(name).decode("utf-8-sig"))))
            for name in archive.namelist()
        }
    junk = [
        "",
        "x",
        "#REF!",
        "-1",
        "1e300",
        "1,234",
        "5%",
        "a=b",
        "a\nb",
        "Total",
        "-",
        "price",
        "Volume (kt)",
        "(",
        "'",
    ]
    for _ in range(rng.randint(2, 6)):
        name = rng.choice(sorted(tables))
        rows = tables[name]
        row, slip = rng.choice([rows[0], rng.choice(rows)]), rng.randrange(7)
        place = rng.randrange(len(row))
        if slip == 0:
            tables[rng.choice([name[:-1], name + "s", "Sheet1", "price"])] = tables.pop(name)
        elif slip == 1:
            row[place] = row[place][:-1]
        elif slip == 2:
            row[place] += rng.choice([" (kt)", " %", " (t/day)", " ($000)"])
        elif slip == 3:
            row.insert(place, rng.choice(junk))
        elif slip == 4:
            rows.insert(rng.randrange(len(rows) + 1), list(row))
        else:
            row[place] = rng.choice(junk)
    files = {}
    for name, rows in tables.items():
        csv.writer(text := io.StringIO()).writerows(rows)
        files[f"{name}.csv"] = text.getvalue().encode()
    return engine.read_pack(files)


@pytest.mark.parametrize("seed", range(40))
def test_no_mend_raises(seed):
    pack = broken(seed)
    before = pack.fingerprint
    for problem in engine.check(pack)[:12]:
        results = [engine.edit.apply(pack, problem.changes)]
        for value in (problem.mend, None, "prices", "max_volume", "7"):
            with suppress(engine.PackError):
                results.append(engine.edit.mend(pack, problem, value))
        for result in results:
            assert all(found.message for found in engine.check(result))
    assert engine.Pack(given_tables(pack)).fingerprint == before

"""Every page and section opens first, without an exception, for awkward studies."""

import pytest
from streamlit.testing.v1 import AppTest

import engine
from tests import packs
from tests.browser import ROOT
from tests.test_company_analyses import COMPANY, WORKS
from tests.test_investments import YEARS
from tests.test_today import mill as today_mill

PAGES = {
    "app.py": ("", [""]),
    "pages/today.py": ("view", ["Steps to the best plan", "The mill as run", "Last year's volumes"]),
    "pages/what_if.py": ("question", ["Compare", "Worth of sorting", "Sweep", "What matters most"]),
    "pages/why.py": ("reason", ["Which limit matters", "Cost a tonne", "Margins", "Why not", "Next best"]),
    "pages/uncertainty.py": ("risk", ["Hedged plan", "Stress test", "Futures and ranges"]),
    "pages/data.py": (
        "section",
        ["Files", "Problems", "Sorting", "Recipes", "Markets", "Routes", "Scenarios", "Tables"],
    ),
}
FUTURES = {
    "scenarios": "scenario,probability\nUp,0.5\nDown,0.5",
    "scenario_changes": """
        scenario,table,where,column,action,value
        Up,demand,,price,multiply,1.1
        Down,demand,,price,multiply,0.9""",
    "ranges": "input,low,likely,high\nprice,-0.1,0,0.1",
}
HALF_FINISHED = {
    "settings": "setting,value\noverhead_cost,lots\nequal_sales,perhaps\ncurency,EUR",
    "products": "product,kind,unti\nChips,chip,t\nChips,chip,t\n,pulp,t\nPulp,plup,t",
    "sorting_options": "source,option,max_volume,status\nMill,All,plenty,maybe\nMill,All,5,\nMill,,5,\n,None,5,",
    "sorting_grades": "source,option,product,share,cost\nMill,All,Chps,half,?\nMill,All,,0.2,5\nMil,Al,Chips,1,5",
    "recipes": "recipe,output,variable_cost\nKraft,Plup,dear\nKraft,Pulp,1\n,Pulp,1\nNothing,,",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,two\nKraft,,1\nKraf,Chps,1",
    "recipe_blends": "recipe,product,min_share\nKraft,Gone,some",
    "recipe_specs": "recipe,property,min_value\nKraft,,high",
    "demand": "customer,group,price\nMarket,Pulp,#REF!\n,,5",
    "convertors": "supplier,product\nTrader,Chips",
    "scenarios": "scenario,based_on,probability\nUp,Up,likely\nUp,,\n,Gone,0.5",
    "scenario_changes": "scenario,table,where,column,action,value\nUp,demnd,x,prise,double,\nGone,,,,,",
    "ranges": "input,low,likely,high\nprise,little,,-1",
}
ODD_NAMES = {
    "settings": "setting,value\nname,<b>x</b>\ncurrency,US$",
    "products": "product,kind\n001,chip\n1,chip\n=1+1,pulp\n=1+1.,pulp",
    "purchases": None,
    "sorting_options": "source,option,max_volume\n<b>x</b>,001,1000\n<b>x</b>,1,1000",
    "sorting_grades": "source,option,product,share,cost\n<b>x</b>,001,001,1,50\n<b>x</b>,1,1,1,60",
    "recipes": "recipe,output,variable_cost\n001,=1+1,100\n1,=1+1.,100",
    "recipe_inputs": "recipe,product,quantity\n001,001,2\n1,1,2",
    "demand": "customer,group,price\nUS$/t and CA$/t,=1+1,600\nUS$/t and CA$/t,=1+1.,590",
    "scenarios": "scenario,probability\nBase case,0.4\nThe what-if,0.3\nCommitment,0.3",
    "scenario_changes": "scenario,table,where,column,action,value\nBase case,demand,,price,multiply,0.9",
    "ranges": FUTURES["ranges"],
}
STUDIES = {
    "empty": engine.Pack,
    "half-finished": lambda: packs.pack(**HALF_FINISHED),
    "infeasible": lambda: packs.pack(demand="customer,group,price,min_volume\nMarket,Pulp,600,800", **FUTURES),
    "unbounded": lambda: packs.pack(
        purchases="supplier,product,cost\nTrader,Chips,50", demand="customer,group,price\nMarket,Pulp,600", **FUTURES
    ),
    "idle": lambda: packs.pack(demand="customer,group,price,max_volume\nMarket,Pulp,1,800", **FUTURES),
    "smallest": packs.pack,
    "with actuals": lambda: today_mill(("demand", "10000,", "10000,450")),
    "company": lambda: packs.pack(COMPANY, **FUTURES),
    "years": lambda: packs.pack(YEARS, **FUTURES),
    "works": lambda: packs.pack(WORKS),
    "odd names": lambda: packs.pack(**ODD_NAMES),
}


class InlineJob:
    """Done at once, so that a page's first run shows the answer, and a fault in the engine fails the test."""

    done, stopped, queued, seconds, result, error = True, False, False, 0, None, None

    def __init__(self, function, /, *args, visitor, **options):
        if function is engine.analysis.stress:
            args = (*args[:2], 6, *args[3:])  # a few draws do
        try:
            self.result = function(*args, **options)
        except engine.PackError as error:
            self.error = error

    def wait(self, seconds):
        return True


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(engine, "Job", InlineJob)
    # Each AppTest would search all installed packages for components, which takes longer than the page does.
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", lambda *_, **__: [])


def opened(pack, page="app.py", **query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60).switch_page(page)
    app.query_params.update(study=engine.Store().create(pack).id, **query)
    return ran(app)


def ran(element):
    app = element.run()
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    return app


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("study", STUDIES)
def test_every_section_opens_first(study, page):
    pack, (key, sections) = STUDIES[study](), PAGES[page]
    assert any(problem.severity == "error" for problem in engine.check(pack)) == (study in ("empty", "half-finished"))
    for section in sections:
        app = opened(pack, page, **{key or "section": section})
        assert app.session_state["work"].pack == pack
        stopped = study in ("empty", "half-finished") and page in ("pages/what_if.py", "pages/why.py")
        if stopped:
            assert "The data has errors" in app.error[0].value
        elif key:
            assert app.session_state[f"pick:{key}"] == section


def test_every_half_finished_table_and_recipe_opens():
    pack = STUDIES["half-finished"]()
    for table in pack.tables:
        opened(pack, "pages/data.py", section="Tables", table=table)
    for recipe in engine.edit.names(pack, "recipe"):
        opened(pack, "pages/data.py", section="Recipes", recipe=recipe)


def test_a_scenario_called_base_case_is_compared_with_the_real_one():
    app = opened(STUDIES["odd names"](), "pages/what_if.py")
    assert len(set(labelled(app.selectbox, "Scenario").options)) == 4
    assert len(app.dataframe[0].value) == 2


def test_an_accepted_upload_does_not_divert_the_next_link():
    app = opened(engine.Pack(), "pages/data.py")
    app.file_uploader[0].set_value([(name, content, "text/csv") for name, content in packs.files().items()])
    ran(labelled(ran(app).button, "Accept and solve").click())
    assert app.metric
    app.query_params["section"] = "Scenarios"
    assert ran(app.switch_page("pages/data.py")).session_state["pick:section"] == "Scenarios"


def test_an_upload_with_no_known_table_is_not_merged_by_default():
    app = opened(packs.pack(), "pages/data.py")
    app.file_uploader[0].set_value([("Budget.csv", b"Zone,Tonnes\nNorth,5", "text/csv")])
    assert labelled(ran(app).radio, "What to do with them").value == "new"
    assert "none of it would count" in app.warning[0].value


def test_an_unused_column_can_be_marked_as_ones_own():
    pack = packs.pack(demand="customer,group,price,quantity\nMarket,Pulp,600,5")
    app = ran(labelled(opened(pack, "pages/data.py", section="Problems").button, "It's my own").click())
    work = app.session_state["work"]
    assert work.problems == [] and work.pack.table("demand").equals(pack.table("demand"))


def test_a_row_can_be_added_from_a_list():
    app = opened(packs.pack(recipe_inputs=None), "pages/data.py", section="Recipes")
    labelled(app.selectbox, "Product").select("Chips")
    inputs = ran(labelled(app.button, "Add the row").click()).session_state["work"].pack.table("recipe_inputs")
    assert inputs[["recipe", "product"]].values.tolist() == [["Kraft", "Chips"]]


def test_a_study_without_futures_is_led_to_them():
    app = opened(packs.pack(), "pages/uncertainty.py")
    assert ran(labelled(app.button, "Enter your own").click()).session_state["pick:risk"] == "Futures and ranges"
    app = opened(packs.pack(), "pages/uncertainty.py")
    assert ran(next(button for button in app.button if button.label.startswith("Start with")).click()).metric


def test_a_job_that_was_refused_can_be_tried_again(monkeypatch):
    def refuse(*args, **options):
        raise engine.PackError("the scheduler can't be reached")

    with monkeypatch.context() as patch:
        patch.setattr(engine, "solve", refuse)
        app = opened(packs.pack())
    assert "scheduler" in app.error[0].value
    assert ran(labelled(app.button, "Try again").click()).metric


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("study", ["odd names", "years"])
def test_levers_and_the_hold_apply_on_each_page_or_it_says_not(study, page):
    key, sections = PAGES[page]
    for section in sections:
        app = opened(STUDIES[study](), page, levers='[{"price:":0.1},""]', **{key or "section": section})
        said = " ".join(each.value.replace("\\", "") for each in (*app.markdown, *app.caption))
        applies = page not in ("pages/today.py", "pages/data.py")
        assert ("What if:** Pulp and paper prices +10 %" if applies else "don't apply on this page") in said


@pytest.mark.parametrize("levers", ["[", "[1,2]", '[{"price:":"x"},null]', '[{"nothing:":1},"Gone"]'])
def test_a_damaged_address_moves_no_lever(levers):
    assert opened(packs.pack(), levers=levers).metric[0].value.replace("\\", "") == "$200,000"


def test_a_lever_that_is_out_of_range_is_refused_in_words():
    assert "more than 100" in opened(packs.pack(), levers='[{"price:":-2},null]').error[0].value


@pytest.mark.parametrize("section", ["Investments", "Timing"])
def test_a_plan_with_capital_and_periods_has_more_reasons(section):
    assert len(opened(STUDIES["years"](), "pages/why.py", reason=section).dataframe[0].value) == 1

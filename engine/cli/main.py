"""The command line: its arguments, and which command answers."""

import argparse
import math
import os
import sys
from collections.abc import Callable
from typing import Any, NoReturn

import engine
from engine.analysis.why_not import KINDS
from engine.cli import commands, importing, questions
from engine.cli.output import Output
from engine.cli.watch import leave
from engine.jobs.batch import SCHEDULER
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.planning.solve import SOLVERS


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)  # or every abbreviation would be a promise

    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise PackError(message)


def _number(allowed: Callable[[float], bool], words: str) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not (math.isfinite(value := float(text)) and allowed(value)):
            raise argparse.ArgumentTypeError(f"must be {words}")
        return value

    return number


def _parser() -> argparse.ArgumentParser:
    pack = _Parser(add_help=False)
    pack.add_argument("pack", metavar="PACK", help="a folder of CSV files, a zip of them or an Excel workbook")
    pack.add_argument("--decimal", choices=("point", "comma"), help="settles numbers such as 1,234")
    pack.add_argument("--encoding", help="the code page of files that aren't Unicode, such as cp1250")
    pack.add_argument("--json", action="store_true", help="print one JSON object and nothing else")

    solving = _Parser(add_help=False, parents=[pack])
    solving.add_argument("--solver", choices=SOLVERS, default="highs")
    solving.add_argument(
        "--gap", type=_number(lambda gap: gap >= 0, "0 or more"), default=1e-4, help="relative gap to prove (0.0001)"
    )
    solving.add_argument("--time-limit", type=_number(lambda time: time > 0, "above 0"), metavar="SECONDS")

    scenario = _Parser(add_help=False)
    scenario.add_argument("--scenario", metavar="NAME", help="one of the pack's scenarios")

    period = _Parser(add_help=False, parents=[solving, scenario])
    period.add_argument("--period", metavar="NAME", help="where the pack has periods: which one (the first)")

    hold = _Parser(add_help=False)
    hold.add_argument("--hold", action="store_true", help="keep the systems, sorting and converters of the first plan")

    batch = _Parser(add_help=False)
    batch.add_argument("--scheduler", metavar="ADDRESS", help="send the solves to this Dask scheduler")

    parser = _Parser(prog="fibreplan", description="Get the most value from a pulp and paper mill's fibre.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {engine.__version__}")
    sub = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[..., int], help: str, *parents: _Parser) -> Callable[..., object]:
        added = sub.add_parser(name, parents=parents or (solving, scenario), help=help, description=help)
        added.set_defaults(run=run)
        return added.add_argument

    above_0 = _number(lambda value: value > 0, "above 0")
    command("solve", commands.solve, "find the best plan")
    command("today", questions.today, "the mill as it is run today, and the steps to the best plan")
    command("actions", questions.actions, "the plan's changes from today, each with its gain and capital")
    command("check", commands.check, "list a pack's problems", pack)
    argument = command("import", importing.run, "read a workbook by the pack's saved mapping", pack)
    argument("workbook", metavar="WORKBOOK", help="a workbook, a CSV file, or a zip or folder of them")
    argument("file", metavar="OUT.zip")
    argument("--keep-rows", action="store_true", help="keep the rows that have left the workbook")
    argument = command("export", commands.export, "write the model as MPS", pack, scenario)
    argument("file", metavar="FILE.mps")
    argument("--minimise", action="store_true", help="minimise minus the profit, as CBC and GLPK need")
    command("explain", questions.explain, "marginal values, and margins by product and customer", period)
    command("emissions", questions.emissions, "emissions in total and for a unit of each product", period)
    command("sites", questions.sites, "the statement and margins of each site", period)
    command("roadmap", questions.roadmap, "the moves, cash flow and budgets of a plan with periods")
    command(
        "investments", questions.investments, "what each investment gains, in the plan or not", solving, scenario, batch
    )
    command("timing", questions.timing, "each move earlier, later or never", solving, scenario, batch)
    argument = command(
        "compare", questions.compare, "compare scenarios with the first, or one with the base", solving, hold
    )
    argument("scenarios", nargs="+", metavar="SCENARIO", help="a scenario's name, or base")
    command("study", questions.study, "what a free product mix is worth, and what sorting is", period, batch)
    argument = command("sweep", questions.sweep, "the profit as one or two levers move", solving, scenario, batch, hold)
    argument(
        "lever",
        metavar="LEVER=FROM:TO:POINTS",
        help="such as price:Newsprint=-20:20:9; in percent, unless the lever is money or tonnes",
    )
    argument("second", nargs="?", metavar="LEVER=FROM:TO:POINTS")
    argument = command(
        "tornado", questions.tornado, "rank the inputs by their effect on the profit", solving, scenario, batch, hold
    )
    argument("--swing", type=above_0, default=10, metavar="PERCENT")
    argument = command(
        "why-not", questions.why_not, "what it costs to force something that the plan leaves out", period
    )
    argument("kind", choices=KINDS)
    argument("name", metavar="NAME", help="for an option: SOURCE / OPTION")
    argument("--volume", type=above_0, help="the least to take, make or sell")
    command("next-best", questions.next_best, "the runners-up in sorting or systems")("--count", type=int, default=3)
    argument = command("report", questions.report, "write the plan as a page or a workbook")
    argument("file", metavar="FILE.html|FILE.xlsx")
    argument("--against", action="append", default=[], metavar="SCENARIO", help="compare with this scenario, or base")
    risk = _Parser(add_help=False, parents=[solving, scenario, batch])
    risk.add_argument("--caution", type=float, default=0.0, help="0 to 1: the weight of the worst futures")
    risk.add_argument("--tail", type=float, default=0.2, help="the share of the futures that count as worst (0.2)")
    risk.add_argument("--seed", type=int, default=1)
    argument = command("hedge", questions.hedge, "one commitment for all futures", risk)
    argument("--draws", type=int, help="draw this many futures from the ranges, in place of the scenarios")
    argument("--fresh-draws", type=int, default=200, help="then judge the plan on this many others")
    argument = command("stress", questions.stress, "hold a plan's commitments in many drawn futures", risk)
    argument("--draws", type=int, default=500)
    argument("--hedged", action="store_true", help="test the plan hedged over the scenarios")
    sub.add_parser("app", help="start the app")
    return parser


def _app_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="fibreplan app", description="Start the app. Further options go to `streamlit run`.")
    parser.add_argument("--shared", action="store_true", help="show a visitor only the studies whose link they hold")
    parser.add_argument("--data", metavar="FOLDER", help="keep saved work in this folder")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send batches of solves to this Dask scheduler")
    return parser


def main() -> NoReturn:
    leave(_run(sys.argv[1:]))


def _run(arguments: list[str]) -> int:
    output = Output("--json" in arguments)
    try:
        if arguments[:1] == ["app"]:
            options, rest = _app_parser().parse_known_args(arguments[1:])
        else:
            options, rest = _parser().parse_args(arguments), None
        if getattr(options, "scheduler", None):
            os.environ[SCHEDULER] = options.scheduler
        if rest is not None:
            return commands.app(options, rest)
        output.claim()
        return int(options.run(options, output))
    except PackError as error:
        return output.plan(Plan("invalid", problems=tuple(error.problems)))
    except ImportError as error:  # the solver is loaded late, and says what to install
        return output.failure(str(error))
    except KeyboardInterrupt:
        return output.failure("stopped by Ctrl-C")

"""The options that several commands share, and what they open."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from ccconsole.assessment.records import CHOOSABLE, Choices, Method
from ccconsole.astro.burn import Dynamics
from ccconsole.config import quantities
from ccconsole.config.policy import Level
from ccconsole.errors import UsageError
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

T = TypeVar("T")


def typed(parse: Callable[[str], T]) -> Callable[[str], T]:
    def convert(text: str) -> T:
        try:
            return parse(text)
        except UsageError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def common(parser: argparse.ArgumentParser) -> None:
    where = "default: CCCONSOLE_WORKSPACE, else here if there is an inbox/ or a ccconsole.toml, else your data folder"
    parser.add_argument("--workspace", metavar="DIR", help=where)
    parser.add_argument("--now", metavar="TIME", type=typed(quantities.instant), help="set the clock (ISO 8601, UTC)")
    parser.add_argument("--ascii", action="store_true", help="write only ASCII, as a locale without UTF-8 does")


def json(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON array")


def fail_on(parser: argparse.ArgumentParser) -> None:
    levels = [level.word for level in reversed(Level)]
    parser.add_argument("--fail-on", choices=levels, type=str.lower, help="exit with 3 at this level or a worse one")


def target(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", help="an event's id (or the start of it), or a message file")


def assessing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--hbr", metavar="M", type=typed(quantities.radius_m), help="the pair's hard-body radius")
    parser.add_argument(
        "--method", choices=CHOOSABLE, type=str.lower, default="auto", help="how Pc is found (default: auto)"
    )
    span = "how far either side of TCA a collision counts (default: up to half a revolution)"
    parser.add_argument("--span", metavar="DURATION", type=typed(quantities.span_s), help=span)


def goal(parser: argparse._ActionsContainer) -> None:
    distance = typed(quantities.distance_m)
    combined = "the goal for the combined Pc of the satellite's events"
    parser.add_argument("--target-pc", metavar="PC", type=typed(quantities.probability), help=combined)
    parser.add_argument("--target-miss", metavar="M", type=distance, help="the goal for the miss distance")
    parser.add_argument("--target-radial", metavar="M", type=distance, help="the goal for the radial offset")
    parser.add_argument("--leave-box", action="store_true", help="the goal of leaving the avoidance box")


def one_burn(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dv", type=typed(quantities.dv_m_s), help="m/s along the velocity, or 1cm/s, or V,N,C")
    parser.add_argument("--lead", type=typed(quantities.lead), help="the time before TCA, in s, min, h or rev")
    parser.add_argument("--burn-error", metavar="FRACTION", type=typed(quantities.fraction), help="3 sigma")


def burn_model(parser: argparse._ActionsContainer) -> None:
    length = "of steady thrust, centred on the epoch (default: by mass_kg and thrust_n, else an impulse)"
    parser.add_argument("--duration", metavar="D", type=typed(quantities.span_s), help=length)
    parser.add_argument(
        "--dynamics", type=str.lower, choices=list(map(str, Dynamics)), help="the motion after a burn (default: j2)"
    )


def dynamics(args: argparse.Namespace) -> Dynamics | None:
    return Dynamics(args.dynamics) if args.dynamics else None


def look(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--theme", metavar="NAME", help="dark, light, colour-blind, 16-colour, or one of your own")


def choices(args: argparse.Namespace) -> Choices:
    return Choices(hbr_m=args.hbr, method=Method(args.method), span_s=args.span)


def paths(args: argparse.Namespace) -> WorkspacePaths:
    return WorkspacePaths.locate(args.workspace)


def existing_workspace(args: argparse.Namespace) -> Workspace:
    return Workspace(paths(args).require(), clock(args.now))

"""The whole of ccconsole.toml: its tables, reading it, and writing a commented one. With no file, defaults apply."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ccconsole.config.alerts import AlertSettings, MailSettings, PingSettings, WebhookSettings, read_alerts
from ccconsole.config.forces import ForceSettings, read_forces
from ccconsole.config.keys import comment, commented, given_values, key, read_table
from ccconsole.config.maneuver import ManeuverSettings, Timeline, VerificationSettings, read_timeline
from ccconsole.config.policy import SATELLITE_KEYS, KnownObject, Policy, QualityLimits, Thresholds, read_policy
from ccconsole.config.providers import (
    CelestrakSettings,
    ImapSettings,
    ProviderSettings,
    SpaceTrackSettings,
    TracssSettings,
    read_providers,
)
from ccconsole.config.screening import ScreenSettings
from ccconsole.config.sites import RADAR_ELEVATION_DEG, STATION_ELEVATION_DEG, Site, read_sites
from ccconsole.config.spacecraft import Fleet, Formation, Spacecraft, read_fleet, read_formations
from ccconsole.config.submission import SubmissionSettings
from ccconsole.config.toml import TomlTable, text
from ccconsole.errors import UsageError


@dataclass(frozen=True)
class Config:
    theme: str = key(
        text, "auto", "auto, dark, light, colour-blind, 16-colour, or the name of a file in this workspace's themes/."
    )
    alerts: AlertSettings = field(default_factory=AlertSettings)
    policy: Policy = field(default_factory=Policy)
    maneuver: ManeuverSettings = field(default_factory=ManeuverSettings)
    timeline: Timeline = field(default_factory=Timeline)
    fleet: Fleet = field(default_factory=dict)
    forces: ForceSettings = field(default_factory=ForceSettings)
    verification: VerificationSettings = field(default_factory=VerificationSettings)
    formations: tuple[Formation, ...] = ()
    radars: tuple[Site, ...] = ()
    stations: tuple[Site, ...] = ()
    screening: ScreenSettings = field(default_factory=ScreenSettings)
    providers: ProviderSettings = field(default_factory=ProviderSettings)
    submission: SubmissionSettings = field(default_factory=SubmissionSettings)

    def formation_of(self, satellite_id: str) -> Formation | None:
        return next((formation for formation in self.formations if satellite_id in formation.satellites), None)


class ConfigTable(NamedTuple):
    """A table of the file, as the commented file shows it."""

    heading: str
    shown: tuple[type, ...]  # the dataclasses whose keys are shown
    example: str | None = None  # where the whole table is only an example, what it is for
    lines: tuple[str, ...] = ()  # examples of keys that the operator names


TABLES = (
    ConfigTable("thresholds", (Thresholds,)),
    ConfigTable("maneuver", (ManeuverSettings,)),
    ConfigTable("timeline", (Timeline,)),
    ConfigTable("forces", (ForceSettings,)),
    ConfigTable("verification", (VerificationSettings,)),
    ConfigTable("quality", (QualityLimits,)),
    ConfigTable("screening", (ScreenSettings,)),
    ConfigTable("alerts", (AlertSettings,)),
    ConfigTable(
        "satellites.90001",
        (KnownObject, Spacecraft),
        "Examples from here on. Name your satellites by catalogue number; any key of [thresholds] can be set for one.",
    ),
    ConfigTable("satellites.90002", (), "A satellite needs no key."),
    ConfigTable("formations.tandem", (Formation,), "Two of your satellites. Drop each one's ephemeris in the inbox."),
    ConfigTable(
        "objects.91007", (), "Another object that you know. It takes the keys above for a name, a size and a mass."
    ),
    ConfigTable('radars."North radar"', (Site,), "A radar that could track a secondary. Longitudes are east."),
    ConfigTable("stations.Home", (Site,), "A station that can send a command."),
    ConfigTable(
        "mail", (MailSettings,), "Nothing is sent without [mail] or [webhook]. `ccconsole alerts --test` tries them."
    ),
    ConfigTable("mail.satellites", (), "Each satellite's own list.", ('90001 = ["demo-1@example.org"]',)),
    ConfigTable("webhook", (WebhookSettings,), "Alerts as JSON."),
    ConfigTable(
        "webhooks.chat",
        (),
        "More webhooks, each with a name. They take the same keys.",
        ('url = "https://hooks.example.org/chat"', 'format = "slack"'),
    ),
    ConfigTable("ping", (PingSettings,), "`ccconsole watch` asks this URL for as long as all is well."),
    ConfigTable(
        "providers.spacetrack", (SpaceTrackSettings,), "Nothing is pulled without one of the following tables."
    ),
    ConfigTable("providers.tracss", (TracssSettings,), "The CDMs of TraCSS."),
    ConfigTable("providers.celestrak", (CelestrakSettings,), "Public data, with no account."),
    ConfigTable("providers.imap", (ImapSettings,), "A mailbox that gets CDMs. It is left unchanged."),
    ConfigTable("submission", (SubmissionSettings,), "For the files of `ccconsole burn EVENT export --for PROVIDER`."),
)


def load(path: Path) -> Config:
    if not path.is_symlink() and not path.exists():
        return Config()
    root = TomlTable.load(path)
    top = given_values(root, Config, [table.heading.partition(".")[0] for table in TABLES])
    policy = read_policy(root)
    fleet = read_fleet(root.child("satellites"), SATELLITE_KEYS)
    return Config(
        **top,
        alerts=read_alerts(root, fleet),
        policy=policy,
        maneuver=read_table(root.child("maneuver"), ManeuverSettings),
        timeline=read_timeline(root.child("timeline")),
        fleet=fleet,
        forces=read_forces(root.child("forces")),
        verification=read_table(root.child("verification"), VerificationSettings),
        formations=read_formations(root.child("formations"), fleet),
        radars=read_sites(root.child("radars"), RADAR_ELEVATION_DEG),
        stations=read_sites(root.child("stations"), STATION_ELEVATION_DEG),
        screening=read_table(root.child("screening"), ScreenSettings),
        providers=read_providers(root.child("providers")),
        submission=read_table(root.child("submission"), SubmissionSettings),
    )


def template() -> str:
    """A file with every key commented out."""
    lines = [
        "## ccconsole's configuration. Every key is optional, and is shown at its default.",
        "## To change one, remove the # before it. A running console picks up the change.",
        "",
        *commented(Config, examples=False),
    ]
    for table in TABLES:
        lines.append("")
        if table.example:
            lines += [*comment(table.example), f"# [{table.heading}]"]
        else:
            lines.append(f"[{table.heading}]")
        for kind in table.shown:
            lines += commented(kind, examples=bool(table.example))
        lines += [f"# {line}" for line in table.lines]
    return "\n".join(lines) + "\n"


def write_template(path: Path) -> None:
    """It never overwrites."""
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(template())
    except FileExistsError:
        raise UsageError(f"{path} is already there; edit it, or move it aside") from None

"""A shaft's bearings and loads as a whole, and the refusals of those that cannot be."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from notchfe._cautions import caution
from notchfe._errors import InputError
from notchfe._io.schema import parse
from notchfe._shaft.service import Duty, Service
from notchfe._shaft.tables import BALANCE, Action, Bearing, Force, Gear, Pulley, Torque

TABLES: dict[str, Any] = {
    "bearing": Bearing,
    "force": Force,
    "torque": Torque,
    "gear": Gear,
    "pulley": Pulley,
    "duty": Duty,
}
_ROUNDING = 0.005  # of the largest torque or axial force, by which the sum may miss zero


@dataclass(frozen=True)
class Shaft:
    """The tables of `TABLES`, each in the order of the case."""

    bearing: tuple[Bearing, ...]
    force: tuple[Force, ...]
    torque: tuple[Torque, ...]
    gear: tuple[Gear, ...]
    pulley: tuple[Pulley, ...]
    duty: tuple[Duty, ...]

    @property
    def drives(self) -> tuple[Torque, ...]:
        return (*self.torque, *self.gear, *self.pulley)

    def placed(self) -> Iterator[tuple[str, Any]]:
        """Yield each bearing and load, with the name that a message gives it."""
        for name in ("bearing", "force", "torque", "gear", "pulley"):
            for number, table in enumerate(getattr(self, name), 1):
                yield f"[[{name}]] {number}", table

    def actions(self, speed: float | None, share: float = 1.0) -> list[Action]:
        """Return the loads while every torque is at `share` of its stated value."""
        torques = [drive.stated_torque(speed or 0.0) for drive in self.drives]
        rest = -sum(torques) - sum(force.action().torque for force in self.force)
        return [force.action(share if force.action().torque else 1.0) for force in self.force] + [
            drive.action(share * (rest if drive.torque == BALANCE else torque))
            for drive, torque in zip(self.drives, torques, strict=True)
        ]

    def assumptions(self, service: Service) -> list[str]:
        """Say what was taken for granted, where it changes the forces."""
        wheels: list[Gear | Pulley] = [*self.gear, *self.pulley]
        speeds = {step.speed for step in self.duty if step.speed} | {service.speed} - {None, 0}
        checks = {
            caution(
                "assumed-position",
                "A gear or pulley has no position, so its mate is taken to lie towards +x. The "
                "forces add or cancel accordingly: give each one its position.",
            ): (
                len(wheels) + len(self.force) > 1
                and any("position" not in wheel.model_fields_set for wheel in wheels)
            ),
            caution(
                "assumed-drive",
                "A pulley names no drive, so it pulls as a flat belt does, with twice the "
                'tangential force. Give drive = "v-belt" or "chain", or a pull_factor.',
            ): any(
                not pulley.model_fields_set & {"drive", "pull_factor"} for pulley in self.pulley
            ),
            caution(
                "assumed-bending",
                "The shaft stands still, and its bending is taken to alternate fully, which is "
                'the worst case. State service.bending = "pulsating" or "steady" if it is milder.',
            ): (service.speed == 0 and service.bending is None and bool(wheels or self.force)),
            caution(
                "duty-power",
                "A power gives its torque at service.speed, and a [[duty]] step only multiplies "
                "that by its factor. For the same power at half the speed, give the step factor "
                "= 2.",
            ): (len(speeds) > 1 and any(drive.power for drive in self.drives)),
            caution(
                "duty-reverses",
                "The duty turns both ways, but every step keeps the stated direction of the "
                'loads. If the torque reverses too, state service.torque = "alternating".',
            ): (len({(speed or 0) > 0 for speed in speeds}) > 1 and service.torque >= 0),
        }
        return [text for text, applies in checks.items() if applies]


def read_shaft(
    tables: Mapping[str, Sequence[Mapping[str, Any]]], service: Service, where: str
) -> Shaft | None:
    """Return the shaft that the tables describe, or None for a case without any of them."""
    if not any(tables.values()):
        for key in sorted(service.model_fields_set & {"torque", "thrust", "bending"}):
            raise InputError(
                f"{where} [service] {key}: this is for a shaft on bearings. Without them, state "
                "how a load varies in its row, by ratio or a _mean key."
            )
        return None
    shaft = Shaft(
        **{
            name: tuple(
                parse(kind, table, f"{where} [[{name}]] {number}")
                for number, table in enumerate(tables[name], 1)
            )
            for name, kind in TABLES.items()
        }
    )
    _require_support(shaft, where)
    _require_torques(shaft, service, where)
    for share in (1.0, service.torque):
        _require_locating_bearing(shaft, shaft.actions(service.speed, share), where)
    if service.bending is not None and service.speed != 0:
        raise InputError(
            f"{where} [service] bending: a turning shaft reverses its bending in every turn. "
            "Remove the key, or set speed = 0 for a shaft that stands still."
        )
    return shaft


def _require_support(shaft: Shaft, where: str) -> None:
    places = [bearing.at for bearing in shaft.bearing]
    if not places:
        name = next(name for name in TABLES if getattr(shaft, name))
        other = "a spectrum" if name == "duty" else "[[load]]"
        raise InputError(
            f"{where}: [[{name}]] is for a shaft on bearings, and there are none. Add two "
            f"[[bearing]] tables, or load a single notch by {other}."
        )
    if len(places) == 1:
        raise InputError(
            f"{where}: one bearing cannot hold a shaft, since it takes no moment. Add a second "
            "[[bearing]]; two close together stand for a clamped end."
        )
    for number, place in enumerate(places):
        if any(abs(place - other) < 1e-3 for other in places[:number]):
            raise InputError(
                f"{where} [[bearing]] {number + 1}: another bearing is at {place:g} mm already. "
                "Move it, or enter the pair as one."
            )


def _require_torques(shaft: Shaft, service: Service, where: str) -> None:
    for name, table in shaft.placed():
        if isinstance(table, Torque) and table.power is not None and not service.speed:
            raise InputError(
                f"{where} {name}: a power gives a torque only at a speed. Add speed (rpm) under "
                "[service], or give the torque."
            )
    if sum(drive.torque == BALANCE for drive in shaft.drives) > 1:
        raise InputError(f'{where}: only one torque can be "{BALANCE}". Give the others a value.')
    twisting = [action for action in shaft.actions(service.speed) if action.torque]
    total = sum(action.torque for action in twisting)
    if twisting and abs(total) > _ROUNDING * max(abs(action.torque) for action in twisting):
        listed = ", ".join(f"{action.torque:+.5g} at {action.at:g} mm" for action in twisting)
        raise InputError(
            f"{where}: the torques do not balance: {listed} leave {total:+.5g} N·m. What drives "
            "the shaft and what it drives have opposite signs, in torque and in power. Add the "
            f'missing [[torque]], or write torque = "{BALANCE}" for one of them.'
        )


def _require_locating_bearing(shaft: Shaft, actions: Sequence[Action], where: str) -> None:
    largest = max((abs(action.along) for action in actions), default=0.0)
    total = sum(action.along for action in actions)
    locating = sum(bearing.thrust for bearing in shaft.bearing)
    if not locating and abs(total) > _ROUNDING * largest:
        raise InputError(
            f"{where}: no bearing takes the axial force of {total:+.5g} N. Add thrust = true to "
            "the locating [[bearing]]."
        )
    if locating > 1 and largest:
        raise InputError(
            f"{where}: {locating} bearings have thrust = true, and their shares of the axial force "
            "are unknown. Keep it on the one that the shaft is pushed against."
        )

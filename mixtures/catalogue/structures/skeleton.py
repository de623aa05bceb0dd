"""A molecule, or a part of one, that is put together from the parts of its name. It needs no RDKit."""

import re
from dataclasses import dataclass, field
from typing import Self

_VALENCE = {"C": 4, "[Si]": 4, "N": 3, "O": 2, "S": 2}
_ORDER = {"=": 2, "#": 3}
_TOKEN = re.compile(r"\[[^\]]+\]|Cl|Br|.")
_MOST_ATOMS = 200


class NotRead(ValueError):
    """The name is not one of the regular kinds, or it describes no molecule."""


class LocantsMissing(NotRead):
    """The name is regular, but does not say where a group is."""


@dataclass
class Skeleton:
    atoms: list[str] = field(default_factory=list)
    # The order of each bond, by its two atoms.
    bonds: dict[tuple[int, int], int] = field(default_factory=dict)
    # The atom and the order of each bond that still waits for its partner.
    free: list[tuple[int, int]] = field(default_factory=list)
    # The atoms that a name can point to, by their locants.
    places: dict[str, int] = field(default_factory=dict)

    @classmethod
    def from_smiles(cls, smiles: str, locants: str = "") -> Self:
        """Reads a Kekulé SMILES, in which * is a free bond. The locants follow its atoms, with - for none."""
        skeleton = cls()
        last_atom = -1
        order = 1
        branches: list[int] = []
        rings: dict[str, int] = {}
        for token in _TOKEN.findall(smiles):
            if token in _ORDER:
                order = _ORDER[token]
            elif token == "(":
                branches.append(last_atom)
            elif token == ")":
                last_atom = branches.pop()
            elif token == "*":
                skeleton.free.append((max(last_atom, 0), _ORDER.get(smiles[1:2], 1) if last_atom < 0 else 1))
            elif token in rings:
                skeleton.bonds[rings.pop(token), last_atom] = 1
            elif token.isdigit():
                rings[token] = last_atom
            else:
                if last_atom >= 0:
                    skeleton.bonds[last_atom, len(skeleton.atoms)] = order
                last_atom = len(skeleton.atoms)
                order = 1
                skeleton.atoms.append(token)
        skeleton.places = {locant: atom for atom, locant in enumerate(locants.split()) if locant != "-"}
        return skeleton

    def at(self, locant: str) -> int:
        """Returns the atom that a locant points to. Raises NotRead if there is none."""
        if locant in self.places:
            return self.places[locant]
        nitrogens = [atom for atom in self.places.values() if self.atoms[atom] == "N" and self.hydrogens(atom)]
        if locant == "N" and len(nitrogens) == 1:
            return nitrogens[0]
        raise NotRead

    def hydrogens(self, atom: int) -> int:
        """Returns how many hydrogens an atom bears, which is negative if it has too many bonds."""
        taken = sum(order for ends, order in self.bonds.items() if atom in ends)
        taken += sum(order for holder, order in self.free if holder == atom)
        return _VALENCE.get(self.atoms[atom], taken) - taken

    def are_alike(self, atoms: list[int]) -> bool:
        """Says whether symmetry makes the atoms alike, as benzene's are, by Morgan's algorithm."""
        all_atoms = range(len(self.atoms))
        neighbours = [[sum(ends) - atom for ends in self.bonds if atom in ends] for atom in all_atoms]
        marks = [hash((self.atoms[atom], self.hydrogens(atom))) for atom in all_atoms]
        for _ in all_atoms:
            marks = [
                hash((marks[atom], *sorted(marks[neighbour] for neighbour in neighbours[atom])))
                for atom in all_atoms
            ]
        return len({marks[atom] for atom in atoms}) == 1

    def attach(self, atom: int, group: "Skeleton") -> int:
        """Bonds a group to an atom by the group's first free bond, and returns the atom at that end."""
        if (start := len(self.atoms)) > _MOST_ATOMS:
            raise NotRead
        (first, order), *others = [(start + holder, order) for holder, order in group.free]
        self.atoms += group.atoms
        self.bonds |= {(start + left, start + right): kind for (left, right), kind in group.bonds.items()}
        self.bonds[atom, first] = order
        self.free += others
        return first

    def fill(self, groups: list["Skeleton"]) -> Self:
        """Puts one group on each free bond."""
        if len(groups) != len(self.free) or any(len(group.free) != 1 for group in groups):
            raise NotRead
        ends = self.free
        self.free = []
        for (atom, _), group in zip(ends, groups, strict=True):
            self.attach(atom, group)
        return self

    def smiles(self) -> str:
        """Returns a valid but ugly SMILES: each atom stands alone, and each bond is a ring closure."""
        if self.free or any(self.hydrogens(atom) < 0 for atom in range(len(self.atoms))):
            raise NotRead
        written = [
            f"[SiH{self.hydrogens(atom)}]" if symbol == "[Si]" else symbol
            for atom, symbol in enumerate(self.atoms)
        ]
        for number, (ends, order) in enumerate(self.bonds.items(), 1):
            for atom in ends:
                written[atom] += f"{'-=#'[order - 1]}%({number})"
        return ".".join(written)

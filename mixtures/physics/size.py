"""The size of a molecule from its atoms and bonds."""

# cm³/mol: McGowan's atomic volumes, as tabulated in Mordred (Moriwaki et al.).
ATOMS = {
    "H": 8.71,
    "B": 18.31,
    "C": 16.35,
    "N": 14.39,
    "O": 12.43,
    "F": 10.47,
    "Si": 26.83,
    "P": 24.87,
    "S": 22.91,
    "Cl": 20.95,
    "Se": 27.81,
    "Br": 26.21,
    "I": 34.54,
    "Ge": 31.02,
    "As": 29.42,
    "Sn": 39.35,
    "He": 6.75,
    "Ne": 8.51,
    "Ar": 18.99,
    "Kr": 24.60,
    "Xe": 32.93,
    "Rn": 38.44,
}
_BOND = 6.56  # cm³/mol, which every bond takes away


def mcgowan_volume(atoms: dict[str, int], rings: int) -> float:
    """Returns McGowan's characteristic volume [m3/mol]. A double bond counts as one bond.

    >>> print(f"{mcgowan_volume({'C': 6, 'H': 6}, 1):.3e}")
    7.164e-05
    """
    bonds = sum(atoms.values()) - 1 + rings
    return 1e-6 * (sum(ATOMS[element] * count for element, count in atoms.items()) - _BOND * bonds)

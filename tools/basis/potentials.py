"""Print the core-potential integrals' eigenvalues that internal/physics/ecp tests against.

Needs PySCF. Run: python tools/basis/potentials.py > internal/physics/ecp/testdata/eigenvalues.json
"""
import json

import numpy as np
from pyscf import gto
from pyscf.symm.sph import real_sph_vec

# A made-up potential with every kind of power, wide enough to reach the neighbours' cores.
# It is summed on points, since PySCF's own integrals are not accurate enough for it.
MADE_UP = """BASIS SPHERICAL
Cl S
 2.0 0.4
 0.4 0.7
Cl P
 0.5 1.0
Cl F
 0.7 1.0
O S
 14.0 0.3
 4.0 0.7
O D
 0.9 1.0
O G
 1.1 1.0
END
ECP
Cl nelec 10
Cl ul
0 1.1 0.7
1 0.6 -4.0
2 0.9 1.5
3 0.8 2.0
4 0.7 -0.5
5 1.2 0.3
6 1.4 0.2
Cl S
0 30.0 3.0
1 0.5 2.0
Cl P
3 0.9 -1.0
Cl G
2 0.6 2.0
4 1.0 1.0
END
"""
BENT = [["Cl", [0.1, -0.2, 0.3]], ["O", [1.9, 1.2, -1.5]], ["O", [-2.1, 0.4, -1.9]]]
CASES = [
    ([["I", [0, 0, 0]], ["H", [1.1, 2.0, -2.0]]], "def2-qzvpp", False),
    ([["Ba", [0, 0, 0]], ["O", [2.0, -2.2, 2.1]]], "def2-tzvp", False),
    ([["Au", [0, 0, 0]], ["I", [3.0, 2.0, 3.0]], ["Cl", [-4.0, 1.0, -1.0]]], "def2-svpd", True),
    (BENT, MADE_UP, False),
    (BENT, MADE_UP, True),
]


def on_points(mol, potential):
    """Integrate a potential on the first atom by brute force."""
    cosines, polar = np.polynomial.legendre.leggauss(90)
    theta, phi = (a.ravel() for a in np.meshgrid(np.arccos(cosines), np.arange(180) * np.pi / 90, indexing="ij"))
    directions = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]).T
    weights = np.repeat(polar, 180) * np.pi / 90
    harmonics = real_sph_vec(directions, 4)
    total = np.zeros((mol.nao, mol.nao))
    for x, w in zip(*np.polynomial.legendre.leggauss(200)):
        r = 4 * (x + 1)
        values = mol.eval_gto("GTOval", mol.atom_coord(0) + r * directions)
        weighted = values.T * weights
        for l, powers in potential[1]:
            radial = 4 * w * sum(c * r**n * np.exp(-z * r * r) for n, terms in enumerate(powers) for z, c in terms)
            projected = weighted @ harmonics[l].T
            total += radial * (weighted @ values if l < 0 else projected @ projected.T)
    return total


def case(atoms, basis, cartesian):
    symbols = {symbol for symbol, _ in atoms}
    if basis == MADE_UP:
        shells, potential = basis.split("ECP\n")
        chlorine, oxygen = shells.removeprefix("BASIS SPHERICAL\n").removesuffix("END\n").split("O S")
        functions = {"Cl": gto.basis.parse(chlorine), "O": gto.basis.parse("O S" + oxygen)}
        potentials = {"Cl": gto.basis.parse_ecp(potential)}
    else:
        functions, potentials = basis, {s: basis for s in symbols if gto.charge(s) > 36}
    mol = gto.M(atom=atoms, unit="bohr", basis=functions, ecp=potentials, cart=cartesian, spin=None)
    scale = mol.intor("int1e_ovlp").diagonal() ** -0.5
    integrals = on_points(mol, potentials["Cl"]) if basis == MADE_UP else mol.intor("ECPscalar")
    values = np.linalg.eigvalsh(integrals * np.outer(scale, scale))
    return dict(Atoms=[dict(Element=gto.charge(s), Position=p) for s, p in atoms], Basis=basis,
                Cartesian=cartesian, Eigenvalues=values.round(11).tolist())


print("[\n" + ",\n".join(json.dumps(case(*c)) for c in CASES) + "\n]")

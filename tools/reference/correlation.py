"""The kernel of LDA correlation (Perdew and Wang, 1992) over occupied-virtual pairs."""
import numpy as np
from pyscf import dft

def blocks(mol, C, frozen=0):
    """K[s][t] for the spins s and t, from the orbitals C[s]."""
    grid = dft.gen_grid.Grids(mol); grid.atom_grid = (100, 434); grid.prune = None; grid.build(); K = [[0, 0], [0, 0]]
    for k in range(0, len(grid.weights), 4000):
        phi = [mol.eval_gto('GTOval', grid.coords[k:k+4000])@c for c in C]; density = np.array([(p[:, :o]**2).sum(1) for p, o in zip(phi, mol.nelec)])
        f = dft.numint.NumInt().eval_xc_eff(',LDA_C_PW', density, deriv=2, xctype='LDA')[2][:, 0, :, 0]*grid.weights[k:k+4000]
        pair = [(p[:, frozen:o, None]*p[:, None, o:]).reshape(len(p), -1) for p, o in zip(phi, mol.nelec)]
        for s, t in np.ndindex(2, 2): K[s][t] = K[s][t]+(pair[s].T*f[s, t])@pair[t]
    return K

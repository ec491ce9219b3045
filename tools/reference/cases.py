"""Turns a case, as in internal/refdata/cases, into its expected values. Needs PySCF 2.14."""
import numpy as np
from pyscf import lib, tdscf
from exact import EV, System, cholesky, hartree_fock, molecule
import correlation as lda, open_shell, quasiparticles as qp, states

def rounded(x, digits): return (np.round(x, digits)+0.).tolist()

def closed(mol, model='gw-bse', gw='g0w0', start='hf', spin='singlet', tda=False, frozen=0, correlation='none', n=6):
    hf = hartree_fock(mol); L = cholesky(hf, 1e-9); mf = hf if start == 'hf' else qp.kohn_sham(hf, start); out = dict(scf_energy=round(mf.e_tot, 8))
    orbitals = qp.qsgw(hf, L, mf, frozen)[0] if gw == 'qsgw' else mf; s = System(orbitals, L, frozen); e = inside = s.e; K = 0
    if model == 'gw-bse':
        if gw == 'g0w0': e = s.g0w0(qp.static_part(hf, mf, frozen))[0]
        if gw == 'evgw': e = inside = qp.evgw(s, qp.static_part(hf, mf, frozen))[0]
        out.update(ionisation_ev=round(-e[:s.o].max()*EV, 5), affinity_ev=round(-e[s.o:].min()*EV, 5))
    if correlation == 'lda': same, opposite = lda.blocks(mol, [orbitals.mo_coeff]*2, frozen)[0]; K = same+opposite if spin == 'singlet' else same-opposite
    w, f = s.solve(e, 2*(spin == 'singlet'), *(W-K for W in s.kernels(4, 4, inside)), tda, n)
    return dict(out, energies_ev=rounded(w*EV, 5), oscillator_strengths=rounded(f, 5))

def unrestricted(mol, model, gw='g0w0', tda=False, correlation='none', n=6):
    hf = open_shell.unrestricted(mol); ao = lib.unpack_tril(cholesky(hf, 1e-10)); out = dict(scf_energy=round(hf.e_tot, 8), s2=round(hf.spin_square()[0], 5))
    s = open_shell.qsgw(hf, ao) if gw == 'qsgw' else open_shell.Spins(mol, ao, hf.mo_coeff, hf.mo_energy); e = s.e
    if model == 'gw-bse':
        if gw == 'g0w0': e = s.g0w0()
        out.update(ionisation_ev=round(-max(x[:o].max() for x, o in zip(e, s.o))*EV, 5), affinity_ev=round(-min(x[o:].min() for x, o in zip(e, s.o))*EV, 5))
    w, f = s.solve(e, model != 'tdhf', tda, n, np.block(lda.blocks(mol, s.C)) if correlation == 'lda' else 0)
    return dict(out, energies_ev=rounded(w*EV, 5), oscillator_strengths=rounded(f, 5))

def nearly_dependent(mol, n=6):
    """TDHF singlets with no factorisation of the integrals."""
    hf = hartree_fock(mol); A, B = (a.reshape(a.shape[0]*a.shape[1], -1) for a in tdscf.rhf.get_ab(hf)); K = np.linalg.cholesky(A-B)
    return dict(scf_energy=round(hf.e_tot, 8), energies_ev=rounded(np.sqrt(np.linalg.eigvalsh(K.T@(A+B)@K)[:n])*EV, 5))

def turn(axis, degrees):
    k = np.cross(np.eye(3), axis); t = np.radians(degrees); return np.eye(3)+np.sin(t)*k+(1-np.cos(t))*k@k

def label(group, size, chi, mol):
    """The geometry must lie in Mulliken's axes about the origin; a linear one may point anywhere."""
    x, y, z = np.eye(3); mirror = lambda n: np.eye(3)-2*np.outer(n, n)/(n@n); parity = lambda: 'g' if chi(-np.eye(3)) > 0 else 'u'
    if group == 'C2v': return 'AB'[chi(turn(z, 180)) < 0]+'12'[chi(mirror(y)) < 0]
    if group == 'C3v': return 'E' if size == 2 else 'A'+'12'[chi(mirror(y)) < 0]
    if group == 'D2h': return ['A', 'B1', 'B2', 'B3'][(chi(turn(y, 180)) < 0)+2*(chi(turn(z, 180)) < 0)]+parity()
    if group == 'D6h': return ('E'+'12'[chi(turn(z, 60)) < 0] if size == 2 else 'AB'[chi(turn(z, 60)) < 0]+'12'[chi(turn(y, 180)) < 0])+parity()
    if group == 'Td': return ['A'+'12'[chi(mirror(x-y)) < 0], 'E', 'T'+'21'[chi(mirror(x-y)) < 0]][size-1]
    axis = np.subtract(*mol.atom_coords()[:2]); axis /= np.linalg.norm(axis)
    if size == 1: return 'Sigma_'+parity()+'+-'[chi(mirror(np.cross(axis, x))) < 0]
    return {1: 'Pi_', -1: 'Delta_', -2: 'Phi_'}[chi(turn(axis, 60))]+parity()

def described(mol, group, n=8):
    """hf-bse singlets, level by level."""
    hf = hartree_fock(mol); s = System(hf, cholesky(hf, 1e-9)); C = hf.mo_coeff; w, x, y = states.vectors(s, s.e, 2, *s.kernels(4, 4, s.e), n+4); levels = []
    if group == 'Dinfh': mol = mol.set_geom_(mol.atom_coords()-mol.atom_coords().mean(0), inplace=False)
    for k in np.split(np.arange(n+4), np.flatnonzero(np.diff(w) > 1e-6)+1):
        if k[0] >= n: break
        def chi(operation):
            c = states.character(mol, C, x[k], operation); assert abs(c-round(c)) < 1e-3; return round(c)
        level = dict(energy_ev=round(w[k[0]]*EV, 5), states=len(k), **dict(zip(('hole_size', 'electron_size', 'separation'), rounded(states.extents(mol, C, x[k]), 3))))
        if group == 'C2': level['rotatory_strength'] = round(states.rotatory(mol, C, w[k], x[k], y[k]).sum(), 6)
        else: level['symmetry'] = label(group, len(k), chi, mol)
        levels.append(level)
    return dict(point_group=group, levels=levels)

def expected(folder, case):
    o = dict(case['options']); mol = molecule(f"{folder}/{case['molecule']}", o.pop('basis'), charge=o.pop('charge', 0), multiplicity=(m := o.pop('multiplicity', 1)))
    if 'point_group' in case.get('expect', {}): return described(mol, case['expect']['point_group'])
    if m > 1: return unrestricted(mol, **o)
    return nearly_dependent(mol) if o['model'] == 'tdhf' else closed(mol, **o)

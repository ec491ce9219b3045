"""G0W0 on any start, evGW and qsGW, from exact integrals and all RPA poles."""
import numpy as np, scipy.linalg as sl
from pyscf import dft, lib, scf
from exact import System, cholesky, hartree_fock

FLOW = 100.0  # s, in hartree^-2
FUNCTIONALS = {'pbe': 'PBE,PBE', 'pbe0': '.25*HF+.75*PBE,PBE', 'b3lyp': '.2*HF+.08*SLATER+.72*B88,.81*LYP+.19*VWN_RPA', 'bhlyp': '.5*HF+.5*B88,LYP'}

def functional(start):
    if start in FUNCTIONALS: return FUNCTIONALS[start]
    a = float(start.removeprefix('pbeh:')); return f'{a}*HF+{1-a}*PBE,PBE'

def kohn_sham(hf, start):
    mf = dft.RKS(hf.mol, xc=functional(start)); mf._eri = hf._eri; mf.grids.atom_grid = (150, 974); mf.grids.prune = None
    mf.conv_tol = 1e-11; mf.kernel(hf.make_rdm1()); assert mf.converged
    return mf

def damped(d, flow=FLOW):
    """1/d, taken smoothly through zero."""
    d = d+1e-30; return -np.expm1(-2*flow*d*d)/d

def rpa(Lov, gaps):
    """Poles, and the vectors that give the residues w[p, r, m] = L[:, p, r] . T[:, m]."""
    B = Lov*np.sqrt(gaps); w2, Z = sl.eigh(np.diag(gaps**2)+4*B.T@B, driver='evd'); Om = np.sqrt(w2)
    return Om, np.sqrt(2)*B@(Z/np.sqrt(Om))

def self_energy(L, o, e, flow=FLOW):
    """The static, symmetric correlation part."""
    Om, T = rpa(L[:, :o, o:].reshape(len(L), -1), (e[None, o:]-e[:o, None]).ravel()); sigma = np.zeros((len(e), len(e)))
    for r in range(len(e)):
        w = L[:, r].T@T; sigma += (w*damped(e[:, None]-e[r]+(Om if r < o else -Om), flow))@w.T
    return (sigma+sigma.T)/2

def static_part(hf, mf, frozen):
    """The orbital energies with the start's exchange and correlation replaced by exact exchange."""
    C = mf.mo_coeff[:, frozen:]; return np.einsum('mp,mp->p', C, hf.get_fock(dm=mf.make_rdm1())@C)

def evgw(s, static, flow=FLOW):
    e, diis = s.e.copy(), lib.diis.DIIS()
    for it in range(300):
        step = static+self_energy(s.L, s.o, e, flow).diagonal()-e
        if abs(step).max() < 1e-7: return e, it
        e = e+.5*step if it < 4 else diis.update(e+.5*step, step)
    raise RuntimeError('evGW does not converge')

def qsgw(hf, L, start, frozen, flow=FLOW, log=None):
    """Returns a mean-field object that holds the self-consistent orbitals and energies, and the number of iterations."""
    S, ao, n = hf.get_ovlp(), lib.unpack_tril(L), hf.mol.nelectron//2; C, e = start.mo_coeff, start.mo_energy
    C0 = C; F = np.diag(e); diis = lib.diis.DIIS(); diis.space = 12
    for it in range(300):
        A = C0.T@S@C[:, frozen:]; sigma = self_energy(C[:, frozen:].T@ao@C[:, frozen:], n-frozen, e[frozen:], flow)
        step = C0.T@hf.get_fock(dm=2*C[:, :n]@C[:, :n].T)@C0+A@sigma@A.T-F
        if log: log(it, abs(step).max(), C, e)
        if abs(step).max() < 1e-6: out = scf.RHF(hf.mol); out.mo_coeff, out.mo_energy, out.mo_occ = C, e, hf.mo_occ; return out, it
        F = diis.update(F+.8*step, step); e, U = sl.eigh(F); C = C0@U
    raise RuntimeError('qsGW does not converge')

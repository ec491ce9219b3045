"""Reference values from closed-form integrals (PySCF/libcint) and dense LAPACK. No grid, no density fitting."""
import numpy as np, scipy.linalg as sl
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.signal import fftconvolve
from pyscf import gto, scf, lib
from project import KRYPTON, shells
EV = 27.211386245988
MODELS = {'spin-free': (1, 0, 1), 'hf-bse': (2, 4, 4), 'gw-bse': (2, 4, 4), 'tdhf': (2, 0, 0)}  # kappa, s in Wbar, s in Wtilde

def molecule(xyz, basis, cartesian=False, uncontract=False, charge=0, multiplicity=1):
    rows = [l.split() for l in open(xyz).read().splitlines()[2:] if l.strip()]
    atoms = [(r[0], [float(x)/0.529177210903 for x in r[1:4]]) for r in rows]
    b = {}
    for el in {a for a, _ in atoms}:
        text = gto.charge(el) <= KRYPTON and shells(basis, el)
        b[el] = gto.basis.parse(text) if text else gto.basis.load(basis, el)
        if uncontract: b[el] = gto.uncontract(b[el])
    return gto.M(atom=atoms, unit='bohr', basis=b, ecp={el: basis for el in b if gto.charge(el) > KRYPTON}, cart=cartesian, charge=charge, spin=multiplicity-1, verbose=0, max_memory=14000)

def hartree_fock(mol):
    mf = scf.RHF(mol); mf.conv_tol = 1e-12; mf.conv_tol_grad = 1e-8; mf.max_cycle = 200
    mf._eri = mol.intor('int2e', aosym='s8'); mf.kernel()
    assert abs(mf.get_grad(mf.mo_coeff, mf.mo_occ)).max() < 1e-6
    return mf

def cholesky(mf, tol):
    n = mf.mol.nao; m = n*(n+1)//2; k = np.arange(m); d = mf._eri[k*(k+1)//2+k].copy()
    L = np.zeros((min(m, 24*n+400), m)); r = 0
    while d.max() > tol:
        q = np.argsort(-d)[:200]; floor = max(tol, d[q[0]]*1e-2); q = q[d[q] > floor]
        cols = np.array([lib.unpack_row(mf._eri, p) for p in q])-L[:r, q].T@L[:r]; r0 = r
        while d[q].max() > floor:
            j = d[q].argmax(); v = (cols[j]-L[r0:r, q[j]]@L[r0:r])/np.sqrt(d[q[j]]); L[r] = v; d -= v*v; r += 1
    return L[:r]

def quasiparticle(e, r, pole, lo, hi, eta=0.005):
    """Solves x = e + sum(r/(x-pole)). Returns the energy, its weight, and whether it is one clear root between lo and hi."""
    g = lambda x: x-e-(r/(x-pole)).sum(); z = lambda x: 1/(1+(r/(x-pole)**2).sum())
    if g(lo+0.02) < 0 < g(hi-0.02):   # the pole-free window holds exactly one root
        x = brentq(g, lo+0.02, hi-0.02, xtol=1e-12)
        if z(x) > 0.5: return x, z(x), True
    half = 1.0 if abs(e) < 5 else 0.15*abs(e); h = eta/5; xs = e+h*np.arange(-int(half/h), int(half/h)+1)
    k = np.floor((pole-xs[0])/h).astype(int); near = (k >= -2000) & (k < len(xs)+2000); fr = (pole-xs[0])/h-k
    n = len(xs)+4002; hist = np.bincount(k[near]+2000, (r*(1-fr))[near], n)+np.bincount(k[near]+2001, (r*fr)[near], n)
    sig = fftconvolve(hist, 1/(h*np.arange(-n+1, n)+1j*eta), 'same')[2000:2000+len(xs)]
    xc = np.linspace(xs[0], xs[-1], 25); rf, pf = r[~near], pole[~near]
    sig = sig+CubicSpline(xc, [(rf/(x-pf)).sum() for x in xc])(xs)
    A = -(1/(xs+1j*eta-e-sig)).imag; j = A[1:-1].argmax()+1
    return xs[j]+h*0.5*(A[j-1]-A[j+1])/(A[j-1]-2*A[j]+A[j+1]), A[j]*eta, False

class System:
    def __init__(s, mf, L=None, frozen=0):
        L = cholesky(mf, 1e-10) if L is None else L
        C = mf.mo_coeff[:, frozen:]; s.e = mf.mo_energy[frozen:]; s.o = o = mf.mol.nelectron//2-frozen; s.v = len(s.e)-o
        s.L = np.empty((len(L), len(s.e), len(s.e)))
        for k in range(len(L)): s.L[k] = C.T@lib.unpack_tril(L[k])@C
        s.Lov = s.L[:, :o, o:].reshape(len(L), -1); s.V = s.Lov.T@s.Lov
        s.dip = np.einsum('xmn,mi,na->xia', mf.mol.intor('int1e_r'), C[:, :o], C[:, o:], optimize=True).reshape(3, -1)
    def gaps(s, e): return (e[None, s.o:]-e[:s.o, None]).ravel()
    def screened(s, X, f, e):
        return sl.solve(np.eye(len(X))+f*(s.Lov/s.gaps(e))@s.Lov.T, X, assume_a='pos') if f else X
    def kernels(s, sbar, stilde, e):
        o, v, R = s.o, s.v, len(s.L)
        Wb = (s.screened(s.L[:, :o, :o].reshape(R, -1), sbar, e).T@s.L[:, o:, o:].reshape(R, -1)).reshape(o, o, v, v).transpose(0, 2, 1, 3).reshape(o*v, -1)
        Wt = (s.screened(s.Lov, stilde, e).T@s.Lov).reshape(o, v, o, v).transpose(0, 3, 2, 1).reshape(o*v, -1)
        return Wb, Wt
    def g0w0(s, static=None):
        d = s.gaps(s.e); q = np.sqrt(d); w2, Z = sl.eigh(np.diag(d*d)+4*q[:, None]*s.V*q, driver='evd'); Om = np.sqrt(w2)
        T = np.sqrt(2)*s.Lov@(q[:, None]*Z/np.sqrt(Om)); pole = np.r_[s.e[:s.o, None]-Om, s.e[s.o:, None]+Om].ravel()
        lo, hi = s.e[s.o-1]-Om[0], s.e[s.o]+Om[0]
        return tuple(map(np.array, zip(*[quasiparticle(e, ((s.L[:, p].T@T)**2).ravel(), pole, lo, hi) for p, e in enumerate(s.e if static is None else static)])))
    def solve(s, e, kappa, Wb, Wt, tda, n):
        n = min(n, s.o*s.v); A = kappa*s.V-Wb; A[np.diag_indices_from(A)] += s.gaps(e)
        if tda:
            w, xy = sl.eigh(A, subset_by_index=(0, n-1))
            if w[0] <= 0: return None
        else:
            B = kappa*s.V-Wt
            try: K = sl.cholesky(A-B, lower=True)
            except sl.LinAlgError: return None
            A += B; del B; A = sl.blas.dtrmm(1., K, sl.blas.dtrmm(1., K, A, lower=1, trans_a=1), lower=1, side=1)
            w2, Z = sl.eigh(A, subset_by_index=(0, n-1))
            if w2[0] <= 0: return None
            w = np.sqrt(w2); xy = K@Z/np.sqrt(w)
        return w, (4/3*w*((s.dip@xy)**2).sum(0) if kappa else 0*w)

def reference(xyz, basis, cartesian=False, uncontract=False, charge=0, frozen=0, n=12, light=False, gw=True):
    mol = molecule(xyz, basis, cartesian, uncontract, charge); mf = hartree_fock(mol); L = cholesky(mf, 1e-9 if light else 1e-10); mf._eri = None
    s = System(mf, L, frozen); del L; r = lambda x, d=9: np.round(x, d).tolist()
    out = dict(molecule=xyz.split('/')[-1], basis=basis, cartesian=cartesian, uncontracted=uncontract, charge=charge, frozen_orbitals=frozen,
               functions=mol.nao, occupied=mol.nelectron//2,
               hf=dict(energy=round(mf.e_tot, 10), nuclear_repulsion=round(mol.energy_nuc(), 10), dipole=r(mf.dip_moment(unit='au', verbose=0), 7), orbital_energies=r(mf.mo_energy, 8)))
    if gw:
        qp, wt, clean = s.g0w0(); out['gw'] = dict(energies=r(qp, 7), weights=r(wt, 4), sharp=clean.tolist())
    out['runs'] = []
    for model, (kappa, sb, st) in MODELS.items():
        if model == 'gw-bse' and not gw: continue
        for screening in (['hf', 'qp'] if model == 'gw-bse' and not light else ['hf']):
            Wb, Wt = s.kernels(sb, st, qp if screening == 'qp' else s.e)
            for spin in ([None] if model == 'spin-free' else ['singlet'] if light else ['singlet', 'triplet']):
                for tda in ([False] if light else [False, True]):
                    x = s.solve(qp if model == 'gw-bse' else s.e, 0 if spin == 'triplet' else kappa, Wb, Wt, tda, n)
                    run = dict(model=model, spin=spin, tda=tda, screening=screening, unstable=x is None)
                    if x is not None: run.update(energies=r(x[0], 8), oscillator_strengths=r(x[1], 6))
                    out['runs'].append(run)
            del Wb, Wt
    return out

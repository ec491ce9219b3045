"""Unrestricted Hartree-Fock, G0W0, qsGW and the spin-conserving BSE, dense and exact."""
import numpy as np, scipy.linalg as sl
from pyscf import lib, scf
from exact import quasiparticle
from quasiparticles import damped

def unrestricted(mol):
    mf = scf.UHF(mol); mf.conv_tol = 1e-12; mf.conv_tol_grad = 1e-8; mf.max_cycle = 300; mf._eri = mol.intor('int2e', aosym='s8'); mf.kernel()
    if mol.nelec[1]:
        for _ in range(5):
            C, _, stable, _ = mf.stability(return_status=True)
            if stable: break
            mf.kernel(mf.make_rdm1(C, mf.mo_occ))
    assert abs(mf.get_grad(mf.mo_coeff, mf.mo_occ)).max() < 1e-6
    return mf

class Spins:
    def __init__(s, mol, ao, C, e):
        s.o, s.C, s.e, s.L = mol.nelec, C, e, [c.T@ao@c for c in C]
        s.Lov = np.hstack([L[:, :o, o:].reshape(len(L), -1) for L, o in zip(s.L, s.o)])
        s.dip = np.hstack([(c[:, :o].T@mol.intor('int1e_r')@c[:, o:]).reshape(3, -1) for c, o in zip(C, s.o)])
    def gaps(s, e): return np.concatenate([(x[None, o:]-x[:o, None]).ravel() for x, o in zip(e, s.o)])
    def rpa(s):
        d = s.gaps(s.e); B = s.Lov*np.sqrt(d); w2, Z = sl.eigh(np.diag(d*d)+2*B.T@B, driver='evd'); Om = np.sqrt(w2)
        return Om, B@(Z/np.sqrt(Om))
    def g0w0(s):
        Om, T = s.rpa(); out = []
        for L, e, o in zip(s.L, s.e, s.o):
            pole = np.r_[e[:o, None]-Om, e[o:, None]+Om].ravel()
            out.append(np.array([quasiparticle(x, ((L[:, p].T@T)**2).ravel(), pole, e[o-1]-Om[0], e[o]+Om[0])[0] for p, x in enumerate(e)]))
        return out
    def self_energy(s):
        Om, T = s.rpa(); out = []
        for L, e, o in zip(s.L, s.e, s.o):
            sigma = sum(((w := L[:, r].T@T)*damped(e[:, None]-e[r]+(Om if r < o else -Om)))@w.T for r in range(len(e))); out.append((sigma+sigma.T)/2)
        return out
    def solve(s, e, screened, tda, n, local=0):
        R = len(s.Lov); inverse = np.linalg.inv(np.eye(R)+2*screened*(s.Lov/s.gaps(s.e))@s.Lov.T); Wb, Wt = [], []
        for L, o in zip(s.L, s.o):
            v = L.shape[1]-o; Lov = L[:, :o, o:].reshape(R, o*v)
            Wb.append((L[:, :o, :o].reshape(R, o*o).T@inverse@L[:, o:, o:].reshape(R, -1)).reshape(o, o, v, v).transpose(0, 2, 1, 3).reshape(o*v, o*v))
            Wt.append((Lov.T@inverse@Lov).reshape(o, v, o, v).transpose(0, 3, 2, 1).reshape(o*v, o*v))
        V = s.Lov.T@s.Lov+local; A = np.diag(s.gaps(e))+V-sl.block_diag(*Wb); B = (V-sl.block_diag(*Wt))*(not tda)
        K = sl.cholesky(A-B, lower=True); w2, Z = sl.eigh(K.T@(A+B)@K, subset_by_index=(0, min(n, len(A))-1)); assert w2[0] > 0
        w = np.sqrt(w2); return w, 2/3*w*((s.dip@K@Z/np.sqrt(w))**2).sum(0)

def qsgw(hf, ao):
    S, C0, diis = hf.get_ovlp(), hf.mo_coeff, lib.diis.DIIS(); diis.space = 12; C, e = C0, hf.mo_energy; F = np.array([np.diag(x) for x in e])
    for _ in range(300):
        s = Spins(hf.mol, ao, C, e); fock = hf.get_fock(dm=np.array([c[:, :o]@c[:, :o].T for c, o in zip(C, s.o)]))
        step = np.array([c0.T@(f+S@c@sigma@c.T@S)@c0 for c0, c, f, sigma in zip(C0, C, fock, s.self_energy())])-F
        if abs(step).max() < 1e-6: return s
        F = diis.update(F+.8*step, step); e, U = np.linalg.eigh(F); C = C0@U
    raise RuntimeError('qsGW does not converge')

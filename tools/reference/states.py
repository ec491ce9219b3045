"""What a state is: its symmetry, the sizes of its hole and electron, its rotatory strength."""
import numpy as np, scipy.linalg as sl

def vectors(s, e, kappa, Wb, Wt, n):
    """Roots with x and y, each an array of shape (n, o, v)."""
    A = np.diag(s.gaps(e))+kappa*s.V-Wb; B = kappa*s.V-Wt; K = sl.cholesky(A-B, lower=True)
    w2, Z = sl.eigh(K.T@(A+B)@K, subset_by_index=(0, n-1)); w = np.sqrt(w2); p = K@Z/np.sqrt(w); m = (A+B)@p/w
    return w, ((p+m)/2).T.reshape(n, s.o, s.v), ((p-m)/2).T.reshape(n, s.o, s.v)

def extents(mol, C, x):
    """Hole size, electron size and the distance of their centres, in bohr, averaged over the set of states x."""
    o = x.shape[1]; x = x/np.sqrt((x*x).sum()); r, r2 = C.T@mol.intor('int1e_r')@C, C.T@mol.intor('int1e_r2')@C
    out = []
    for D, k in ((np.einsum('nia,nja->ij', x, x), slice(0, o)), (np.einsum('nia,nib->ab', x, x), slice(o, None))):
        centre = (r[:, k, k]*D).sum((1, 2)); out.append((np.sqrt((r2[k, k]*D).sum()-centre@centre), centre))
    return out[0][0], out[1][0], np.linalg.norm(out[0][1]-out[1][1])

def rotatory(mol, C, w, x, y):
    """Im <0|mu|n>.<n|m|0> of singlets in the velocity form, in atomic units."""
    o = x.shape[1]; block = lambda a: np.sqrt(2)*np.einsum('kia,nia->nk', C[:, :o].T@a@C[:, o:], x-y)
    nabla, r_cross_nabla = -mol.intor('int1e_ipovlp'), mol.intor('int1e_cg_irxp')
    return (block(nabla)*block(r_cross_nabla)).sum(1)/(2*w)

def character(mol, C, x, operation):
    """The trace of an orthogonal 3 x 3 operation about the origin over the set of states x."""
    points = np.concatenate([a+np.random.default_rng(0).normal(size=(600, 3))*np.geomspace(.05, 3, 600)[:, None] for a in mol.atom_coords()])
    U = np.linalg.lstsq(mol.eval_gto('GTOval', points)@C, mol.eval_gto('GTOval', points@operation)@C, rcond=None)[0]; o = x.shape[1]
    return sum((a*(U[:o, :o]@a@U[o:, o:].T)).sum()/(a*a).sum() for a in x)

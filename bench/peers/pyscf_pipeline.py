#!/usr/bin/env python3
"""Time PySCF (2.14 or later) on the job `gridbse run --model MODEL` does, and print JSON.

Usage: pyscf_pipeline.py FILE.xyz [--basis cc-pvdz] [--model hf-bse|gw-bse|tdhf] [--states 10]
                         [--gw g0w0|evgw|qsgw] [--xc FUNCTIONAL]

It takes PySCF's fast route: density fitting throughout, G0W0 by analytic continuation,
Davidson for the roots. `seconds` leaves out Python's start-up: compare gridbse's whole-process
time with their sum, on the same thread count. Give NumPy and PySCF the OpenMP build of
OpenBLAS: with the pthread build two thread pools fight and PySCF looks slower than it is.
"""
import argparse
import json
import time

from pyscf import dft, gto, scf, tdscf
from pyscf.gw.bse import BSE
from pyscf.gw.evgw import EVGW
from pyscf.gw.gw_ac import GWAC
from pyscf.gw.qsgw import QSGW

parser = argparse.ArgumentParser()
parser.add_argument("xyz")
parser.add_argument("--basis", default="cc-pvdz")
parser.add_argument("--model", default="gw-bse", choices=["hf-bse", "gw-bse", "tdhf"])
parser.add_argument("--states", type=int, default=10)
parser.add_argument("--gw", default="g0w0", choices=["g0w0", "evgw", "qsgw"])
parser.add_argument("--xc", help="a Kohn-Sham start, by its name in PySCF")
args = parser.parse_args()

seconds, began, mark = {}, time.time(), time.perf_counter()


def lap(stage):
    global mark
    now = time.perf_counter()
    seconds[stage], mark = now - mark, now


mol = gto.M(atom=args.xyz, basis=args.basis, verbose=0, max_memory=18000)
mf = (dft.RKS(mol, xc=args.xc) if args.xc else scf.RHF(mol)).density_fit().run()
lap("hf")
if args.model == "tdhf":
    roots = tdscf.TDHF(mf).run(nstates=args.states).e
else:
    gw = {"g0w0": GWAC, "evgw": EVGW, "qsgw": QSGW}[args.gw](mf)
    if args.gw == "qsgw":
        gw.mode = "a"  # the symmetrised self-energy, as in gridbse
    gw.with_df = mf.with_df
    if args.model == "gw-bse":
        gw.vhf_df = True
        gw.kernel()
        lap("gw")
    bse = BSE(gw)
    bse.nroot = bse.max_expand = args.states
    bse.init_ntri, bse.max_vec = 2 * args.states, 60 * args.states
    roots = bse.kernel("s")[0]
lap("bse")
print(json.dumps({
    "functions": mol.nao, "hf_energy": mf.e_tot,
    "excitations_ev": [float(w) * 27.211386245988 for w in roots],
    "seconds": seconds, "began": began,
}))

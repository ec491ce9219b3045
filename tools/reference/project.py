"""Finds the project's own geometries, basis sets and stored cases."""
import re
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MOLECULES = ROOT / 'internal' / 'input' / 'molecules'
REFDATA = ROOT / 'internal' / 'refdata'
KRYPTON = 36


def shells(basis, element):
    """Returns an element's shells in a built-in set as NWChem text, or '' if the set lacks it."""
    with zipfile.ZipFile(ROOT / 'basissets' / 'sets.zip') as sets:
        names = [name for name in sets.namelist() if name.lower() == basis.lower()]
        text = sets.read(names[0]).decode() if names else ''
    found = re.search(rf'(?ms)^BASIS [^\n]*\n({element} .*?)^END', text)
    return found.group(1) if found else ''

"""Recomputes reference values with PySCF, and prints them as JSON. README.md shows the three forms."""
import argparse
import json

import cases
import exact
from project import MOLECULES, REFDATA


def of_case(case):
    return dict(case, expect=cases.expected(MOLECULES, case))


def of_reference(stored):
    """The largest molecules hold fewer runs, and some no GW."""
    return exact.reference(
        (MOLECULES / stored['molecule']).as_posix(), stored['basis'], stored['cartesian'], stored['uncontracted'],
        stored['charge'], stored['frozen_orbitals'], gw='gw' in stored, light=not any(run['tda'] for run in stored['runs']))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('what', help='a topic such as open_shell, a reference such as water.sto-3g, or a new case as JSON')
    parser.add_argument('number', type=int, nargs='?', help="the topic's case, counted from 1 (default: all)")
    args = parser.parse_args()
    if args.what.startswith('{'):
        print(json.dumps(of_case(json.loads(args.what))))
        return
    topic, reference = (REFDATA / folder / f'{args.what}.json' for folder in ('cases', 'reference'))
    if topic.exists():
        stored = json.loads(topic.read_text())
        if args.number is not None and not 1 <= args.number <= len(stored):
            parser.error(f'{args.what} has the cases 1 to {len(stored)}')
        for case in stored if args.number is None else [stored[args.number - 1]]:
            print(json.dumps(of_case(case)), flush=True)
    elif reference.exists() and args.what != 'reduced_basis':
        print(json.dumps(of_reference(json.loads(reference.read_text()))))
    else:
        parser.error(f'{args.what} is no topic or reference that this tool makes')


if __name__ == '__main__':
    main()

"""Cuts scikit-learn's copy of the diabetes study into the files of problems/diabetes.

apt-get download python3-sklearn && dpkg-deb -x python3-sklearn_*.deb unpacked
python3 tools/cut_diabetes.py unpacked/usr/lib/python3/dist-packages/sklearn/datasets/data
"""

import argparse
import csv
import gzip
from collections.abc import Iterable
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "problems" / "diabetes"
BODY = ["age", "sex", "bmi", "bp"]
BLOOD = ["cholesterol", "ldl", "hdl", "ratio", "triglycerides", "glucose"]
LINKS = [
    ("hill", "lab_a"),
    ("river", "lab_a"),
    ("river", "lab_b"),
    ("coast", "lab_b"),
    ("hill", "registry"),
    ("coast", "registry"),
    ("river", "registry"),
]

Study = dict[int, dict[str, str]]


def read_rows(file: Path) -> list[list[str]]:
    with gzip.open(file, "rt") as lines:
        return [[f"{float(cell):.10g}" for cell in line.split()] for line in lines]


def read_study(source: Path) -> Study:
    baselines = read_rows(source / "diabetes_data_raw.csv.gz")
    outcomes = read_rows(source / "diabetes_target.csv.gz")
    return {
        patient: dict(zip([*BODY, *BLOOD, "progression"], baseline + outcome, strict=True))
        for patient, (baseline, outcome) in enumerate(zip(baselines, outcomes, strict=True), 1)
    }


def without_glucose(study: Study, patients: Iterable[int]) -> Study:
    return study | {patient: study[patient] | {"glucose": ""} for patient in patients}


def write(name: str, rows: Iterable[Iterable[object]]) -> None:
    with (FOLDER / f"{name}.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def write_site(name: str, study: Study, patients: Iterable[int], columns: list[str]) -> None:
    rows = [[f"P{patient:03}", *(study[patient][c] for c in columns)] for patient in patients]
    write(name, [["patient", *columns], *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description="Cuts the diabetes study into six sites' files.")
    parser.add_argument("source", type=Path, help="scikit-learn's folder datasets/data")
    study = read_study(parser.parse_args().source)
    at_clinics = without_glucose(study, (patient for patient in study if patient % 3))
    at_lab_b = without_glucose(study, (patient for patient in study if patient % 3 == 0))
    write_site("hill", study, range(1, 171), BODY)
    write_site("river", at_clinics, range(151, 321), [*BODY, "glucose"])
    write_site("coast", at_clinics, range(291, 443), ["glucose", *reversed(BODY)])
    write_site("lab_a", study, range(1, 301), BLOOD)
    write_site("lab_b", at_lab_b, range(261, 443), BLOOD)
    write_site("registry", study, reversed(study), ["age", "progression"])
    write("links", [("from", "to"), *LINKS])


if __name__ == "__main__":
    main()

"""Rewrites the tables of docs/diagnostics.md: how good tau is, and how often chains are warned.

tests/calibration/run diagnostics    # about two minutes on two cores
"""

import os
import tempfile

import h5py
import numpy as np
from plugin_files import library
from programs import config, run
from timing import table, write_in_docs

RHO, TAU = 0.9, 9.5
CHAIN = f"""
static double normal(animals_call* call) {{
  const double radius = sqrt(-2 * log(1 - animals_uniform(call)));
  return radius * cos(2 * M_PI * animals_uniform(call));
}}
static const char* start(animals_call* call) {{
  *(double*)call->resize_state(call, sizeof(double)) = call->numbers[1] + normal(call);
  return NULL;
}}
static const char* second(animals_call* call) {{
  *(double*)call->state += call->numbers[2];
  return NULL;
}}
static const char* sweep(animals_call* call) {{
  double* x = call->state;
  *x = {RHO} * *x + sqrt(1 - {RHO} * {RHO}) * normal(call);
  return NULL;
}}
static const char* measure(animals_call* call) {{
  const double x = *(double*)call->state;
  call->values[0] = call->numbers[3] ? exp(x) : x;
  return NULL;
}}
static const animals_chain chains[] = {{
    {{"Spring", "copy:integer away:real apart:real skewed:boolean", "x:real",
      start, second, sweep, measure}}}};
ANIMALS_CHAINS(chains);
"""


def runs(count, chains, length, away=0, apart=0, skewed=False):
    """For each run: tau, its error, whether it was warned, and its mean with the error."""
    copies = {"from": 1, "to": count, "step": 1}
    parameters = {"copy": copies, "away": away, "apart": apart, "skewed": skewed}
    job = {"plugins": ["mine.so"], "experiment": "Spring", "parameters": parameters, "seed": 1}
    job |= {"burn_in": 0, "sweeps": round(length * TAU), "samples": chains, "record": "summary"}
    run(config(base=job), "--overwrite")
    with h5py.File("a.h5") as file:
        names = []
        file.visit(lambda name: names.append(name) if name.endswith("chains/tau") else None)
        groups = [file[name].parent.parent for name in names]
        found = [(g["chains/tau"][0], g["chains/tau_error"][0], "warnings" in g) for g in groups]
        return *np.transpose(found), file["summary/mean"][:], file["summary/stderr"][:]


def taus():
    rows = []
    for chains, length in [(1, 1000), (4, 100), (20, 50), (20, 100), (20, 1000)]:
        tau, error, *_ = runs(300, chains, length)
        shares = np.mean(abs(tau - TAU) < 2 * error), np.mean(np.isnan(tau))
        figures = f"{np.nanmean(tau) / TAU:.3f}", f"{np.nanmedian(error / tau):.0%}"
        rows.append([chains, f"{length:,}", *figures, *(f"{share:.0%}" for share in shares)])
    header = ["Chains", "Length, in `tau`", "Mean estimate / truth", "Its error"]
    return table([*header, "Within two errors", "Unknown"], rows)


def warnings():
    rows = []
    for name, count, length, changes in [
        ("sound", 2000, 200, {}),
        ("sound", 2000, 100, {}),
        ("sound, but measuring the skewed exp(x)", 2000, 200, {"skewed": True}),
        ("too short", 300, 30, {}),
        ("all start 5 away", 300, 200, {"away": 5}),
        ("all start 10 away", 300, 200, {"away": 10}),
        ("all start 20 away", 300, 200, {"away": 20}),
        ("the second start is 40 away", 300, 200, {"apart": 40}),
    ]:
        *_, warned, means, errors = runs(count, 20, length, **changes)
        truth = np.exp(0.5) if "skewed" in changes else 0
        bias = abs(means.mean() - truth) / np.median(errors)
        rows.append([name, length, f"{count:,}", f"{bias:.1f}", f"{warned.mean():.1%}"])
    return table(["Chains", "Length, in `tau`", "Runs", "Bias, in errors", "Warned"], rows)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    library(CHAIN, "mine.c", "-O2")
    for marker, make in (("tau", taus), ("warnings", warnings)):
        text = make()
        print(text, flush=True)
        write_in_docs("diagnostics.md", marker, text)

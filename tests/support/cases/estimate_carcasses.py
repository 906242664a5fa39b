import numpy as np
import pandas as pd

from support.carcasses import matrix, simulate


def arguments(folder):
    codes, _ = simulate(1, 500)
    tagged = (codes == 1).any(axis=1)
    histories = matrix(codes[tagged])
    histories.to_csv(folder / "histories.csv", index=False)
    matrix([codes[~tagged].sum(axis=0) // 2]).rename(columns={"DiscTag": "Survey"}).to_csv(
        folder / "chops.csv", index=False
    )
    random = np.random.default_rng(1)
    sexes, lengths = random.choice(["F", "M"], len(histories)), random.integers(60, 100, len(histories)) * 10
    pd.DataFrame({"DiscTag": histories["DiscTag"], "sex": sexes, "length": lengths}).to_csv(
        folder / "covariates.csv", index=False
    )
    files = {name: str(folder / f"{name}.csv") for name in ("histories", "chops", "covariates")}
    return {**files, "capture": "constant, length", "replicates": 20, "seed": 1}

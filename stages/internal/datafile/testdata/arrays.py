"""Writes the .npz files of this folder. They were made with NumPy 1.24."""
import numpy as np

table = np.array([[0, 5, 9], [2, 6, 8], [4, 7, 100], [6, 3, 1]])
t, x, y = table.T
good = {f"{name}_{kind}": table.astype(order + kind)
        for name, order in [("little", "<"), ("big", ">")]
        for kind in "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8".split()}
good.update(fortran=np.asfortranarray(table))
np.savez_compressed("tables.npz", **good)
np.savez_compressed(
    "others.npz", vector=x, one_row=x[None], wide=np.array([range(0, 12, 2), range(6), range(10, 16)]),
    tiny=np.array([2.0**-24, -2.0**-15, 0], "f2"), complex=x * 1j, text=np.array(["a", "b"]), objects=np.array([1, None]),
    fields=np.zeros(4, [("t", "f8"), ("x", "f8")]), cube=np.zeros((2, 2, 2)), scalar=1.5, empty=np.zeros((0, 3)),
    dates=np.zeros(4, "M8[s]"), nan=np.where(table == 7, np.nan, table))
np.savez("named.npz", y=y, note="run 3", rate=0.5, x=x, gains=[1, 2], t=t)
np.savez("states.npz", t=t, states=table[:, 1:], rate=0.5)

"""The paper's schemes, as the parts group them."""
SECOND_ORDER = ["l_ipst_c", "pe_ipst_c", "e_c", "tv_c", "l_pst_c", "l_rr_c", "l_ipst_f", "l_ipst_k"]
COMPARISON = ["tvf", "edac", "delta_plus", "ewcsph", "wcsph"]
ON_THE_LATTICE = {"l_rr_c", "e_c", "ewcsph"}


def start_of(scheme: str) -> str:
    return "lattice" if scheme in ON_THE_LATTICE else "packed"

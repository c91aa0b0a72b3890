/* The operations that are the same in both precisions. Included once for each, with SPH_OP, SPH_VEC,
 * SPH_MASK and SPH_REAL defined. */

/* Subtracting 0 leaves every number as it is, so this is only a broadcast. */
SPH_INLINE SPH_VEC SPH_OP(all)(SPH_REAL a) {
    return a - (SPH_VEC){0};
}
SPH_INLINE SPH_MASK SPH_OP (and)(SPH_MASK a, SPH_MASK b) {
    return a & b;
}
SPH_INLINE SPH_MASK SPH_OP(or)(SPH_MASK a, SPH_MASK b) {
    return a | b;
}
SPH_INLINE SPH_VEC SPH_OP(select)(SPH_MASK test, SPH_VEC yes, SPH_VEC no) {
    return (SPH_VEC)((test & (SPH_MASK)yes) | (~test & (SPH_MASK)no));
}
SPH_INLINE SPH_VEC SPH_OP(abs)(SPH_VEC a) {
    return (SPH_VEC)((SPH_MASK)a & ~(SPH_MASK)SPH_OP(all)((SPH_REAL)-0.0));
}
/* A NaN wins, so that it cannot hide. `smaller` and `larger` pass on only b's. */
SPH_INLINE SPH_VEC SPH_OP(min)(SPH_VEC a, SPH_VEC b) {
    return (SPH_VEC)((SPH_MASK)SPH_OP(smaller)(a, b) | ~SPH_OP(equal)(a, a));
}
SPH_INLINE SPH_VEC SPH_OP(max)(SPH_VEC a, SPH_VEC b) {
    return (SPH_VEC)((SPH_MASK)SPH_OP(larger)(a, b) | ~SPH_OP(equal)(a, a));
}

static __attribute__((unused)) SPH_VEC SPH_OP(each)(double (*function)(double), SPH_VEC a) {
    for (int lane = 0; lane < SPH_LANES; lane++) a[lane] = (SPH_REAL)function(a[lane]);
    return a;
}
static __attribute__((unused)) SPH_VEC SPH_OP(each2)(double (*function)(double, double), SPH_VEC a,
                                                     SPH_VEC b) {
    for (int lane = 0; lane < SPH_LANES; lane++) a[lane] = (SPH_REAL)function(a[lane], b[lane]);
    return a;
}

#undef SPH_OP
#undef SPH_VEC
#undef SPH_MASK
#undef SPH_REAL

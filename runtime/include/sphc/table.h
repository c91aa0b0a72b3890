/* A column of measurements as a function. Each row holds a place, then a value, and the places rise. */
#ifndef SPHC_TABLE_H
#define SPHC_TABLE_H

static inline int sph_row_before(const double (*row)[2], int rows, double s) {
    int low = 0, high = rows - 1;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        if (row[middle][0] <= s)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static inline double sph_slope_after(const double (*row)[2], int k) {
    return (row[k + 1][1] - row[k][1]) / (row[k + 1][0] - row[k][0]);
}

/* The change of slope at a row, spread over the intervals beside it. */
static inline double sph_bend_at(const double (*row)[2], int rows, int k) {
    if (rows < 3) return 0;
    if (k == 0) k = 1;
    if (k == rows - 1) k = rows - 2;
    return 2 * (sph_slope_after(row, k) - sph_slope_after(row, k - 1)) / (row[k + 1][0] - row[k - 1][0]);
}

/* The value, or its first or second derivative. */
static inline double sph_look_up(const double (*row)[2], int rows, int order, double s) {
    if (s < row[0][0]) return order ? 0 : row[0][1];
    if (s >= row[rows - 1][0]) return order ? 0 : row[rows - 1][1];
    if (rows < 2) return s; /* a NaN */
    const int k = sph_row_before(row, rows, s);
    const double part = (s - row[k][0]) / (row[k + 1][0] - row[k][0]);
    if (order == 0) return row[k][1] + part * (row[k + 1][1] - row[k][1]);
    if (order == 1) return sph_slope_after(row, k);
    return (1 - part) * sph_bend_at(row, rows, k) + part * sph_bend_at(row, rows, k + 1);
}

#endif

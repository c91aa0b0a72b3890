/* VTK's XML files: an image for a grid, an unstructured grid for a surface, and an index of either. */
#ifndef SPHC_EXPORT_VTK_H
#define SPHC_EXPORT_VTK_H

#include "tool/export/product.h"

void vtk_write(const Product *product, FILE *out);
void vtk_write_index(Words files, const double *times, FILE *out);

#endif

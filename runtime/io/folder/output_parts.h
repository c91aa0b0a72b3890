/* What the files behind output.h share. Only frames.c has collective functions; the rest is for rank 0. */
#ifndef SPHC_OUTPUT_PARTS_H
#define SPHC_OUTPUT_PARTS_H

#include "io/folder/output.h"

#define SPH_SOURCES_FOLDER "sources"

/* layout.c: the names of a run's files. */
SphName sph_frame_name(SphKind kind, int number, int format);
SphName sph_index_name(SphKind kind, int format);
/* The number of the wall frame that goes with a frame of the fluid. */
int sph_wall_frame_number(const SphOutput *output, int number);
bool sph_walls_move(const SphModel *model);
bool sph_has_walls(const SphOutput *output);
/* In which frames are written as numbered files. */
unsigned sph_numbered_formats(const SphOutput *output, SphKind kind);
/* Of all that the run has written, or may yet. */
unsigned sph_all_formats(const SphOutput *output);
void sph_name_source_copies(SphOutput *output);
/* The files that the run has written; with `planned`, also those that it is about to. */
SphNames sph_list_files(const SphOutput *output, bool planned);

/* folder.c */
SphStatus sph_lock_folder(SphOutput *output);
SphStatus sph_clear_folder(SphOutput *output, bool resume);
SphStatus sph_copy_sources(const SphOutput *output);

/* frames.c */
SphStatus sph_choose_values(SphOutput *output);
SphStatus sph_write_fluid(const SphOutput *output, int number, bool is_final);
SphStatus sph_write_walls(SphOutput *output, int number);
SphStatus sph_write_indexes(const SphOutput *output);

/* record.c */
SphStatus sph_write_record(const SphOutput *output, const SphOutcome *outcome, const SphNames *files);
/* The files that the folder's record lists, sorted; none if there is no record. */
SphStatus sph_read_record(const char *folder, SphNames *files, SphError *error);

#endif

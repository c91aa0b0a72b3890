/* What the files behind output.h share. Only frames.c has collective functions; the rest is for rank 0. */
#ifndef SPHC_OUTPUT_PARTS_H
#define SPHC_OUTPUT_PARTS_H

#include "io/folder/output.h"
#include "io/folder/record_reader.h"

/* layout.c: the names of a run's files. */
SphName sph_frame_name(SphKind kind, int number, int format);
SphName sph_index_name(SphKind kind, int format);
/* Sets the number of the wall frame that goes with a frame of the fluid: a new one if the walls have changed.
 */
void sph_number_wall_frame(SphOutput *output, int number);
bool sph_walls_move(const SphModel *model);
bool sph_has_walls(const SphOutput *output);
/* In which frames are written as numbered files. */
unsigned sph_numbered_formats(const SphOutput *output, SphKind kind);
/* Of all that the run has written, or may yet. */
unsigned sph_all_formats(const SphOutput *output);
/* Adds the files of the frames from `first` on, of the fluid and the walls. */
void sph_list_frames(SphNames *names, const SphOutput *output, int first);
/* The files that the run has written; with `planned`, also those that it is about to. */
SphNames sph_list_files(const SphOutput *output, bool planned);

/* folder.c */
SphStatus sph_clear_folder(SphOutput *output, SphSuccession succession);
/* Gives a file of the run a name that is free, under which the run keeps it. */
SphStatus sph_keep_as_earlier(SphOutput *output, const char *name, SphName *aside);

/* sources.c */
/* `earlier` is NULL if all that is there is the run's own. */
void sph_choose_copies(SphOutput *output, const SphNames *earlier);
/* An input that was a file of the earlier run also stays where it was. */
SphStatus sph_put_back_inputs(const SphOutput *output);
SphStatus sph_copy_sources(SphOutput *output);

/* frames.c */
SphStatus sph_choose_values(SphOutput *output);
SphStatus sph_write_fluid(const SphOutput *output, int number, bool is_final);
SphStatus sph_write_walls(SphOutput *output, int number);
SphStatus sph_write_indexes(const SphOutput *output);

/* record.c */
SphStatus sph_write_record(const SphOutput *output, const SphOutcome *outcome, const SphNames *files);

#endif

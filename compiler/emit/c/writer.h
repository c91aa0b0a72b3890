/* What the parts that write a descriptor share. */
#ifndef SPHC_WRITER_H
#define SPHC_WRITER_H

#include "emit/c/emit.h"

typedef struct {
    const Program *program;
    const char *pointer;
} Written;

typedef struct {
    const Model *model;
    const Printer *printer; /* NULL for the fast path */
    const char *mark;       /* ends the names that each model of a file has once */
    Text code, tables, members;
    CFile file;
    LIST(Written) written;
} FileWriter;

/* writer.c */
void wrapped_line(Text *text, const char *content);
/* Each writes the program's code. The first gives its initialiser, and the second its address. */
const char *program_of(FileWriter *writer, const Program *program);
const char *program_pointer(FileWriter *writer, const Program *program);
void add_program(FileWriter *writer, const char *member, const Program *program);
void add_table(FileWriter *writer, const char *type, const char *singular, TextList rows);
/* Each gives a comma and the member, or "" if it is empty. */
const char *places_member(const char *member, PlaceList places);
const char *number_member(const char *member, int number);

/* instructions.c. Each gives an initialiser. */
const char *instruction_row(FileWriter *writer, const Instruction *instruction);
const char *sequence_of(FileWriter *writer, Sequence sequence, const char *wish);

/* descriptor.c. `head` declares the descriptor. */
void write_model(FileWriter *writer, const char *head, Text *text);

#endif

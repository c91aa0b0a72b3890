#include "diagnostics/messages.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "compile.h"
#include "front/diagnostic.h"

typedef struct {
    const char *scheme, *problem;
    size_t scheme_bytes;
    bool compiles;
} Job;

static const File *parsed(const char *path, const char *bytes, size_t count) {
    const Source *source = source_from_bytes(path, bytes, count);
    return source ? parse(source) : NULL;
}

static void *work(void *argument) {
    const Job *job = argument;
    Request request = {.library = "schemes/lib", .scheme = parsed("a.sph", job->scheme, job->scheme_bytes)};
    if (job->problem) request.problem = parsed("b.sph", job->problem, strlen(job->problem));
    if (job->compiles && !error_count()) compile(&request);
    return NULL;
}

static void work_on_large_stack(Job *job) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, COMPILE_STACK_BYTES);
    assert_int_equal(pthread_create(&thread, &attributes, work, job), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
}

static const char *messages_from(Job job) {
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    diagnostics_reset(stream);
    work_on_large_stack(&job);
    diagnostics_reset(NULL);
    fclose(stream);
    arena_release();
    const char *messages = text_of("%s", text);
    free(text);
    return messages;
}

const char *messages_of(const char *scheme, const char *problem) {
    return messages_from((Job){scheme, problem, strlen(scheme), true});
}

const char *syntax_messages_of(const char *bytes, size_t count) {
    return messages_from((Job){bytes, NULL, count, false});
}

int count_of(const char *text, const char *part) {
    int count = 0;
    for (const char *at = text; (at = strstr(at, part)); at++) count++;
    return count;
}

const char *nested_text(const char *before, const char *middle, const char *after, int times) {
    char *text = arena_alloc((strlen(before) + strlen(after)) * (size_t)times + strlen(middle) + 1),
         *end = text;
    for (int k = 0; k < times; k++) end = stpcpy(end, before);
    end = stpcpy(end, middle);
    for (int k = 0; k < times; k++) end = stpcpy(end, after);
    return text_of("%s", text);
}

void check_mistake(const Mistake *mistake, const char *file, const char *messages) {
    assert_contains(messages, text_of("%s:%s: error: ", file, mistake->place));
    for (int k = 0; k < COUNT_OF(mistake->parts) && mistake->parts[k]; k++)
        assert_contains(messages, mistake->parts[k]);
    if (count_of(messages, ": error: ") != 1)
        fail_msg("'%s' should give one error:\n%s", mistake->text, messages);
}

int release_messages(void **state) {
    (void)state;
    arena_release();
    return 0;
}

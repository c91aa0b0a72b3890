#include "tool/commands/campaign_folder.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/options.h"
#include "io/checkpoint/checkpoint.h"
#include "io/folder/generations.h"
#include "tool/base/message.h"

const char *campaign_file(const Campaign *campaign, const char *extension) {
    return path_join(campaign->out, format("%s.%s", campaign->kind->stem, extension));
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return format("%s", text ? text : "");
}

static void add_folder(Campaign *campaign, const char *name) {
    if (name && *name && *name != '.' && !strchr(name, '/') && !words_contain(campaign->folders, name))
        PUSH(campaign->folders, format("%s", name));
}

static SphStatus refuse_foreign(const char *path) {
    bad_input("this would overwrite %s, which sphc did not write", path);
    advise("move it, or choose another --out");
    return SPH_BAD_INPUT;
}

static SphStatus take_up(Campaign *campaign, const json_t *earlier) {
    if (strcmp(text_at(earlier, "format"), campaign->kind->format) != 0)
        return refuse_foreign(campaign_file(campaign, "json"));
    const json_t *runs = json_object_get(earlier, "runs"), *folders = json_object_get(earlier, "folders");
    for (size_t k = 0; k < json_array_size(runs); k++)
        add_folder(campaign, text_at(json_array_get(runs, k), "folder"));
    for (size_t k = 0; k < json_array_size(folders); k++)
        add_folder(campaign, json_string_value(json_array_get(folders, k)));
    const char *parameter = text_at(earlier, "parameter");
    if (!campaign->resume || !*parameter || strcmp(parameter, campaign->parameter) == 0) return SPH_OK;
    return bad_input("the runs in %s differ in %s, not %s; leave out --resume, or choose another --out",
                     campaign->out, parameter, campaign->parameter);
}

SphStatus campaign_open_folder(Campaign *campaign) {
    SphError error;
    if (sph_lock_folder(&campaign->lock, campaign->out, &error) != SPH_OK)
        return bad_input("%s", error.message);
    if (!is_file(campaign_file(campaign, "json")))
        return is_file(campaign_file(campaign, "csv")) ? refuse_foreign(campaign_file(campaign, "csv"))
                                                       : SPH_OK;
    json_t *earlier = json_load_file(campaign_file(campaign, "json"), 0, NULL);
    const SphStatus status = take_up(campaign, earlier);
    json_decref(earlier);
    return status;
}

static Words folders_with(const Campaign *campaign, const char *file) {
    Words found = {0};
    for (int k = 0; k < campaign->folders.count; k++)
        if (is_file(path_join(path_join(campaign->out, campaign->folders.at[k]), file)))
            PUSH(found, campaign->folders.at[k]);
    return found;
}

Words campaign_begun_folders(const Campaign *campaign) {
    return folders_with(campaign, SPH_CHECKPOINT_NAME);
}

/* An option in one spelling. Each parameter of --set counts as an option of its own. */
typedef struct {
    const char *name, *value;
} Choice;
typedef LIST(Choice) Choices;

static Choice choice_at(Words words, int *at) {
    const char *word = words.at[*at];
    const size_t length = starts_with(word, "-n") ? 2 : strcspn(word, "=");
    Choice choice = {arena_copy(word, length), word + length + (word[length] == '=')};
    if (sph_option_takes_value(word) && *at + 1 < words.count) choice.value = words.at[++*at];
    if (strcmp(choice.name, "-n") == 0) return (Choice){"--set n", choice.value};
    if (strcmp(choice.name, "--set") != 0 || !strchr(choice.value, '=')) return choice;
    const Words sides = words_between(choice.value, '=');
    return (Choice){format("--set %s", sides.at[0]), sides.at[1]};
}

static Choices choices_in(Words words) {
    Choices choices = {0};
    for (int at = 0; at < words.count; at++) {
        const Choice choice = choice_at(words, &at);
        PUSH(choices, choice);
    }
    return choices;
}

/* The last one given holds. */
static const Choice *find_choice(Choices choices, const char *name) {
    for (int k = choices.count - 1; k >= 0; k--)
        if (strcmp(choices.at[k].name, name) == 0) return &choices.at[k];
    return NULL;
}

static Words spelled(const Choice *choice) {
    if (starts_with(choice->name, "--set "))
        return WORDS("--set", format("%s=%s", choice->name + strlen("--set "), choice->value));
    return *choice->value ? WORDS(choice->name, choice->value) : WORDS(choice->name);
}

static bool is_alike(const char *a, const char *b) {
    char *end_a = NULL, *end_b = NULL;
    return strcmp(a, b) == 0 || (strtod(a, &end_a) == strtod(b, &end_b) && !*end_a && !*end_b);
}

static SphStatus check_choice(const Campaign *campaign, const Choice *now, const Choice *saved) {
    if (saved && is_alike(saved->value, now->value)) return SPH_OK;
    const char *difference =
        format("the runs in %s were begun %s, and now there is %s", campaign->out,
               saved ? format("with %s", words_join(spelled(saved), " ")) : format("without %s", now->name),
               words_join(spelled(now), " "));
    if (words_contain(WORDS("--dt", "--precision"), now->name)) warn_user("%s", difference);
    if (!starts_with(now->name, "--set ") &&
        !words_contain(WORDS("--particles", "--columns", "--seed", "--walls"), now->name))
        return SPH_OK;
    bad_input("%s", difference);
    advise("they must all solve one problem; undo the change, or start again without --resume");
    return SPH_BAD_INPUT;
}

/* Runs that are done go on to the case's end, unless told otherwise; but none may overtake one that is not.
 */
static bool carries_over(const Campaign *campaign, const char *name, bool all_are_done) {
    if (words_contain(WORDS("--until", "--steps"), name)) return !all_are_done;
    return strcmp(name, format("--set %s", campaign->parameter)) != 0 &&
           !words_contain(WORDS("--out", "--resume", "--overwrite", "--json", "--quiet", "--profile",
                                "--threads", "--ranks"),
                          name);
}

static Words arguments_in(const json_t *record) {
    const json_t *arguments = json_object_get(record, "arguments");
    Words words = {0};
    for (size_t k = 0; k < json_array_size(arguments); k++)
        if (json_is_string(json_array_get(arguments, k)))
            PUSH(words, format("%s", json_string_value(json_array_get(arguments, k))));
    return words;
}

SphStatus campaign_restore_options(Campaign *campaign) {
    const Words begun = campaign_begun_folders(campaign);
    Choices saved = {0};
    bool all_are_done = true;
    for (int k = 0; k < begun.count; k++) {
        json_t *record =
            json_load_file(path_join(path_join(campaign->out, begun.at[k]), SPH_RECORD_NAME), 0, NULL);
        const bool is_done = !record || strcmp(text_at(record, "status"), "done") == 0;
        if (saved.count == 0 || !is_done) saved = choices_in(arguments_in(record));
        all_are_done &= is_done;
        json_decref(record);
    }
    const Choices now = choices_in(campaign->options);
    for (int k = 0; saved.count > 0 && k < now.count; k++)
        if (find_choice(now, now.at[k].name) == &now.at[k])
            SPH_TRY(check_choice(campaign, &now.at[k], find_choice(saved, now.at[k].name)));
    for (int k = 0; k < saved.count; k++)
        if (!find_choice(now, saved.at[k].name) && carries_over(campaign, saved.at[k].name, all_are_done))
            words_append(&campaign->options, spelled(&saved.at[k]));
    return SPH_OK;
}

bool campaign_has_earlier(const Campaign *campaign) {
    return is_file(campaign_file(campaign, "json")) || folders_with(campaign, SPH_RECORD_NAME).count > 0 ||
           sph_exists(campaign->out, SPH_GENERATION_DRAFT);
}

static SphStatus retire_run(const char *from, const char *to, SphError *error) {
    SphLock lock = {0};
    SphRecord record = {0};
    SphStatus status = sph_lock_folder(&lock, from, error);
    if (status == SPH_OK) status = sph_read_record(from, &record, error);
    if (status == SPH_OK) status = sph_retire_run(from, to, &record, error);
    sph_record_free(&record);
    sph_unlock_folder(&lock);
    rmdir(from);
    return status;
}

static SphStatus retire_all(const Campaign *campaign, SphPath *kept, SphError *error) {
    const bool deletes = campaign->overwrite && !sph_exists(campaign->out, SPH_GENERATION_DRAFT);
    const char *draft = deletes ? NULL : path_join(campaign->out, SPH_GENERATION_DRAFT);
    const Words runs = folders_with(campaign, SPH_RECORD_NAME);
    for (int k = 0; k < runs.count; k++)
        SPH_TRY(retire_run(path_join(campaign->out, runs.at[k]), draft ? path_join(draft, runs.at[k]) : NULL,
                           error));
    SPH_TRY(sph_retire_file(campaign->out, draft, path_name(campaign_file(campaign, "csv")), error));
    SPH_TRY(sph_retire_file(campaign->out, draft, path_name(campaign_file(campaign, "json")), error));
    return sph_close_generation(campaign->out, kept, error);
}

SphStatus campaign_retire_earlier(Campaign *campaign) {
    SphPath kept;
    SphError error;
    if (retire_all(campaign, &kept, &error) != SPH_OK) return bad_input("%s", error.message);
    if (*kept.text) fprintf(stderr, "The earlier runs are now in %s\n", kept.text);
    campaign->folders.count = campaign->values.count;
    return SPH_OK;
}

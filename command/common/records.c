#include "records.h"

/* So much of a name is shown in a message. */
enum { NAME_BYTES = 200 };

static void cut_name(wg_record *read) {
    size_t len = 0;
    while (len < read->header_len && read->header[len] > ' ') len++;
    read->header_len = len;
}

static int shown_len(size_t len) {
    return len < NAME_BYTES ? (int)len : NAME_BYTES;
}

static int has_worked(record_source *source, wg_status status) {
    if (status == WG_OK) return 1;
    source->failure = last_failure();
    advise(&source->failure, "this is a saved index", "'wheeler unitigs' writes its sequences");
    return 0;
}

/* Opens the next file if `file` is closed, and closes it at its end. Gives whether there was a record. */
static int read_from(record_source *source, open_file *file, wg_whole_record *read) {
    if (!file->reader) {
        const char *path = source->files.names[source->next_file++];
        *file = (open_file){.name = name_of(path)};
        if (!has_worked(source, wg_reader_open(path, &file->reader))) return 0;
    }
    *read = (wg_whole_record){0};
    const wg_status status =
        source->is_whole ? wg_reader_next_whole(file->reader, read) : wg_reader_next(file->reader, &read->record);
    if (!has_worked(source, status)) return 0;
    if (read->record.sequence) {
        file->has_letters |= read->record.len > 0;
        file->record_count++;
        cut_name(&read->record);
        return 1;
    }
    if (!file->has_letters) warn_of_empty(file->name);
    wg_reader_free(file->reader);
    file->reader = NULL;
    return 0;
}

/* They may end in 1 and 2 after a character that is no letter or digit, with perhaps an R between: /1, .1, _R1. */
static int are_mates(const char *first, const uint8_t *second, size_t len) {
    if (strlen(first) != len) return 0;
    if (memcmp(first, second, len) == 0) return 1;
    if (len < 2 || memcmp(first, second, len - 1) != 0 || first[len - 1] != '1' || second[len - 1] != '2') return 0;
    const size_t mark = len > 2 && second[len - 2] == 'R' ? len - 3 : len - 2;
    return !isalnum(second[mark]);
}

static void refuse_single(record_source *source, const open_file *own, const void *name, size_t len, const open_file *ended) {
    snprintf(source->failure.words, sizeof source->failure.words, "record %" PRIu64 " of %s, '%.*s', has no mate: %s ends before it",
             own->record_count, own->name, shown_len(len), (const char *)name, ended->name);
}

/* Where the second of each pair comes from. */
static open_file *mates_file(record_source *source) {
    return &source->open[source->files.count > 1];
}

static int read_first_mate(record_source *source, wg_whole_record *read) {
    open_file *own = &source->open[0];
    open_file *other = mates_file(source);
    if (read_from(source, own, read)) {
        put(&source->first_mate, read->record.header, read->record.header_len, '\0');
        return 1;
    }
    if (other != own && !*source->failure.words && read_from(source, other, read))
        refuse_single(source, other, read->record.header, read->record.header_len, own);
    return 0;
}

static int read_second_mate(record_source *source, wg_whole_record *read) {
    const open_file *first = &source->open[0];
    open_file *own = mates_file(source);
    const char *name = source->first_mate.bytes;
    const uint64_t number = first->record_count;
    source->first_mate.len = 0;
    if (!read_from(source, own, read)) {
        if (!*source->failure.words) refuse_single(source, first, name, strlen(name), own);
        return 0;
    }
    const wg_record mate = read->record;
    if (are_mates(name, mate.header, mate.header_len)) return 1;
    snprintf(source->failure.words, sizeof source->failure.words,
             "the mates do not line up: record %" PRIu64 " of %s is '%.*s', but record %" PRIu64 " of %s is '%.*s'", number,
             first->name, NAME_BYTES, name, own->record_count, own->name, shown_len(mate.header_len), (const char *)mate.header);
    return 0;
}

int next_record(record_source *source, wg_whole_record *read) {
    if (source->next_sequence < source->sequences.count) {
        const char *letters = source->sequences.names[source->next_sequence++];
        const wg_record record = {(const uint8_t *)letters, strlen(letters), (const uint8_t *)letters, strlen(letters)};
        *read = (wg_whole_record){.record = record};
        cut_name(&read->record);
        return 1;
    }
    if (source->first_mate.len > 0) return read_second_mate(source, read);
    while (!*source->failure.words && (source->open[0].reader || source->next_file < source->files.count))
        if (source->is_paired ? read_first_mate(source, read) : read_from(source, &source->open[0], read)) return 1;
    return 0;
}

void free_records(record_source *source) {
    wg_reader_free(source->open[0].reader);
    wg_reader_free(source->open[1].reader);
    free(source->first_mate.bytes);
    free_paths(&source->sequences);
    free_paths(&source->files);
}

#include "gconv/session.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Descriptors of one conversion share their steps, whatever their threads. */
typedef struct session_list {
    pthread_mutex_t lock;
    bc_gconv_session *first;
} session_list;

_Static_assert(sizeof(void *) <= sizeof(__mbstate_t), "glibc's state must hold a pointer");

static bc_gconv_session *stored_session(const struct __gconv_step_data *data) {
    void *session;
    memcpy(&session, data->__statep, sizeof session);
    return session;
}

static void store_session(struct __gconv_step_data *data, void *session) {
    memcpy(data->__statep, &session, sizeof session);
}

static void free_session(bc_gconv_session *session) {
    bibconv_iconv_close(session->converter);
    free(session);
}

bool bc_gconv_sessions_open(struct __gconv_step *step) {
    session_list *list = calloc(1, sizeof *list);
    step->__data = list;
    return list != NULL && pthread_mutex_init(&list->lock, NULL) == 0;
}

void bc_gconv_sessions_close(struct __gconv_step *step) {
    session_list *list = step->__data;
    while (list->first != NULL) {
        bc_gconv_session *session = list->first;
        list->first = session->next;
        free_session(session);
    }
    pthread_mutex_destroy(&list->lock);
    free(list);
}

/* Frees whatever session is listed for this address, and lists `successor` unless it is NULL. */
static void replace_session(struct __gconv_step *step, struct __gconv_step_data *data,
                            bc_gconv_session *successor) {
    session_list *list = step->__data;
    pthread_mutex_lock(&list->lock);
    bc_gconv_session **link = &list->first;
    while (*link != NULL && (*link)->owner != data) {
        link = &(*link)->next;
    }
    bc_gconv_session *old = *link;
    if (old != NULL) {
        *link = old->next;
    }
    if (successor != NULL) {
        successor->next = list->first;
        list->first = successor;
    }
    pthread_mutex_unlock(&list->lock);
    if (old != NULL) {
        free_session(old);
    }
    store_session(data, successor);
}

static bool is_unicode(const char *name) {
    static const char *const openings[] = {"INTERNAL", "ISO-10646", "UTF", "UCS", "UNICODE"};
    for (size_t i = 0; i < sizeof openings / sizeof *openings; i++) {
        if (strncmp(name, openings[i], strlen(openings[i])) == 0) {
            return true;
        }
    }
    return false;
}

static const char *final_target(const struct __gconv_step *step,
                                const struct __gconv_step_data *data) {
    for (; (data->__flags & __GCONV_IS_LAST) == 0; data++) {
        step++;
    }
    return step->__to_name;
}

static bibconv_iconv_t open_converter(const struct __gconv_step *step, int flags, bool decodes) {
    const char *ours = decodes ? step->__from_name : step->__to_name;
    char name[64];
    char target[96];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(ours, "/"), ours);
    snprintf(target, sizeof target, "%s%s%s", decodes ? "UTF-8" : name,
             !decodes && (flags & __GCONV_TRANSLIT) ? "//TRANSLIT" : "",
             flags & __GCONV_IGNORE_ERRORS ? "//IGNORE" : "");
    return bibconv_iconv_open(target, decodes ? name : "UTF-8");
}

bc_gconv_session *bc_gconv_session_of(struct __gconv_step *step, struct __gconv_step_data *data) {
    if (bc_gconv_has_session(data)) {
        return stored_session(data);
    }
    bc_gconv_session *session = malloc(sizeof *session);
    if (session == NULL) {
        return NULL;
    }
    memset(session, 0, offsetof(bc_gconv_session, held));
    session->owner = data;
    session->decodes = strcmp(step->__from_name, "INTERNAL") != 0;
    session->ignores_errors = (data->__flags & __GCONV_IGNORE_ERRORS) != 0;
    session->composes = session->decodes && !is_unicode(final_target(step, data));
    session->converter = open_converter(step, data->__flags, session->decodes);
    if ((intptr_t)session->converter == -1) {
        free(session);
        return NULL;
    }
    replace_session(step, data, session);
    return session;
}

bool bc_gconv_has_session(const struct __gconv_step_data *data) {
    return stored_session(data) != NULL;
}

void bc_gconv_session_end(struct __gconv_step *step, struct __gconv_step_data *data) {
    if (bc_gconv_has_session(data)) {
        replace_session(step, data, NULL);
    }
}

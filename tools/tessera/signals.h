/* Signals never leave a file half written. */
#ifndef TSR_TOOLS_SIGNALS_H
#define TSR_TOOLS_SIGNALS_H

#include <semaphore.h>
#include <stdbool.h>

/* A closed pipe and a file size limit become write errors. SIGINT, SIGTERM and SIGHUP still end the process, as soon as
 * no thread is between the two calls below. */
void install_signal_handlers(void);

/* For one of several ranks. A launcher kills all as soon as one has died, so each then lives on for a moment, in which
 * the others finish their files. Only the root says that it was interrupted. */
void linger_when_interrupted(bool is_root);

/* From now on the first of those signals only posts to the semaphore, so that the command can end in its own way. NULL
 * undoes that. */
void divert_first_interrupt(sem_t *posted);

/* Neither returns once the process is ending. Any thread. */
void postpone_interrupts(void);
void allow_interrupts(void);

/* Whether the process will end once it is allowed to. A long write should then give up. */
bool is_interrupted(void);

/* Names one file to remove if the process is interrupted, or with NULL none. The name must last until then. */
void remove_on_interrupt(const char *path);

#endif

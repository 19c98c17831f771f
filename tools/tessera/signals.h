/* Signals never leave a file half written. */
#ifndef TSR_TOOLS_SIGNALS_H
#define TSR_TOOLS_SIGNALS_H

/* A closed pipe and a file size limit become write errors. SIGINT, SIGTERM and SIGHUP still end the process, as soon as
 * no thread is between the two calls below. */
void install_signal_handlers(void);

/* Neither returns once the process is ending. Any thread. */
void postpone_interrupts(void);
void allow_interrupts(void);

#endif

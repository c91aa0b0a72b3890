/* `sphc verify`: whether a scheme is right, with no case from the user. */
#ifndef SPHC_VERIFY_H
#define SPHC_VERIFY_H

/* argv[0] is the command's name. Gives the exit status. */
int command_verify(int argc, char **argv);

#endif

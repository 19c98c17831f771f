target_sources(tessera_objects PRIVATE binary_swap.c direct_send.c radix_k.c rounds.c serial.c stream.c table.c
                                       two_three_swap.c usual.c)

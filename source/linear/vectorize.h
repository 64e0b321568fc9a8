#pragma once

// Compiles a hot function for several generations of processor, so that one binary suits them all.
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12
#define SUTURE_VECTORIZE                                                                           \
  __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), flatten))
#else
#define SUTURE_VECTORIZE
#endif

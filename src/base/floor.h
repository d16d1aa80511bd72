/*
 * Division that rounds down, also below zero. The divisor is positive.
 */
#ifndef BASE_FLOOR_H
#define BASE_FLOOR_H

static inline int64
floor_quotient(int64 value, int64 divisor)
{
	return value / divisor - (value % divisor < 0);
}

static inline int64
floor_remainder(int64 value, int64 divisor)
{
	return value % divisor + (value % divisor < 0 ? divisor : 0);
}

#endif

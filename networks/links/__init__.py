"""What single links do: their gaps, their relay times, and a model of two that trigger."""

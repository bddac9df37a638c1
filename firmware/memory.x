/* STM32F411CE. Only the first four flash sectors are small enough to erase quickly, so the unit's
   memory takes sectors 1 and 2, between the vector table and the code. See src/memory.rs. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 512K
  RAM : ORIGIN = 0x20000000, LENGTH = 128K
}

_stext = ORIGIN(FLASH) + 48K;

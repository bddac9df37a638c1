// The parts of the board that Renode lacks, or that the HAL can't drive as Renode has them.
using System.IO;
using System.Linq;
using Antmicro.Renode.Core;
using Antmicro.Renode.Peripherals.Bus;

namespace Antmicro.Renode.Peripherals.Ch70
{
    // The HAL writes these two peripherals 16 bits at a time.
    [AllowedTranslations(AllowedTranslation.WordToDoubleWord)]
    public class Watchdog : Timers.STM32_IndependentWatchdog
    {
        public Watchdog(IMachine machine) : base(machine, frequency: 32000, windowOption: false, defaultPrescaler: 4) { }
    }

    // Renode's own widening reads the register first, which takes a byte from the receiver.
    public class Usart : UART.STM32_UART, IWordPeripheral
    {
        readonly IMachine machine;

        public Usart(IMachine machine) : base(machine, frequency: 48000000) { this.machine = machine; }

        public ushort ReadWord(long offset) { return (ushort)ReadDoubleWord(offset); }

        public void WriteWord(long offset, ushort value) { WriteDoubleWord(offset, value); }

        // Between two steps of the processor, since the receiver's queue has no lock.
        public void ReceiveLine(string text)
        {
            machine.LocalTimeSource.ExecuteInNearestSyncedState(_ =>
            {
                foreach (var character in text + "\r\n") WriteChar((byte)character);
            });
        }
    }

    // ADC1 for single conversions, with a resistance from each channel to ground and 4.7 kilohms
    // to the reference. The resistances are outside the chip, so they outlast a reset.
    public class Adc : IDoubleWordPeripheral, IKnownSize
    {
        const long Status = 0x00, Control2 = 0x08, Sequence3 = 0x34, Data = 0x4C;
        const uint Start = 1u << 30, StartedAndDone = 0x12;
        const double PullUpOhms = 4700, OpenOhms = 1e9;

        readonly uint[] registers = new uint[0x100];
        readonly double[] ohms = Enumerable.Repeat(OpenOhms, 32).ToArray();

        public long Size { get { return 0x400; } }

        public void SetOhms(int channel, int value) { ohms[channel] = value; }

        public void Reset() { System.Array.Clear(registers, 0, registers.Length); }

        public uint ReadDoubleWord(long offset) { return registers[offset / 4]; }

        public void WriteDoubleWord(long offset, uint value)
        {
            if (offset == Control2 && (value & Start) != 0)
            {
                var load = ohms[registers[Sequence3 / 4] & 0x1F];
                registers[Data / 4] = (uint)System.Math.Round(4095 * load / (load + PullUpOhms));
                registers[Status / 4] = StartedAndDone;
                value &= ~Start;
            }
            registers[offset / 4] = value;
        }
    }

    // Stands in for TIM4, whose 96 kHz carrier would be slow to emulate, and watches PTT and the
    // lamp. It records each change as a line: virtual microseconds, a name and a value.
    [AllowedTranslations(AllowedTranslation.WordToDoubleWord)]
    public class Radio : IDoubleWordPeripheral, IKnownSize, IGPIOReceiver
    {
        const long Period = 0x2C, Duty = 0x34;
        const int PttPin = 12;

        readonly IMachine machine;
        readonly uint[] registers = new uint[0x100];
        TextWriter record = TextWriter.Null;

        public Radio(IMachine machine) { this.machine = machine; }

        public long Size { get { return 0x400; } }

        public void RecordTo(string path) { record = TextWriter.Synchronized(File.CreateText(path)); }

        // Puts a line of the caller's own in the record.
        public void Mark(string name) { Note(name, 0); record.Flush(); }

        public void SaveBytes(ulong address, int count, string path)
        {
            File.WriteAllBytes(path, machine.SystemBus.ReadBytes(address, count));
        }

        public void Reset() { System.Array.Clear(registers, 0, registers.Length); }

        public uint ReadDoubleWord(long offset) { return registers[offset / 4]; }

        public void WriteDoubleWord(long offset, uint value)
        {
            registers[offset / 4] = value;
            if (offset == Duty) Note("audio", 2.0 * value / (registers[Period / 4] + 1) - 1);
        }

        public void OnGPIO(int pin, bool isHigh)
        {
            Note(pin == PttPin ? "ptt" : "lamp", isHigh ? 1 : 0);
            record.Flush();
        }

        void Note(string name, double value)
        {
            var microseconds = machine.ElapsedVirtualTime.TimeElapsed.TotalMicroseconds;
            record.WriteLine(System.FormattableString.Invariant($"{microseconds:0} {name} {value:0.###}"));
        }
    }
}

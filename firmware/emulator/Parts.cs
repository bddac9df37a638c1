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

        // With 0 the talker suits any speed. At another speed than its own, each byte is noise.
        public int TalkerBaud { get; set; }

        // Between two steps of the processor, since the receiver's queue has no lock.
        public void ReceiveLine(string text)
        {
            machine.LocalTimeSource.ExecuteInNearestSyncedState(_ =>
            {
                var noise = TalkerBaud == 0 || TalkerBaud == BaudRate ? 0 : 0xA5;
                foreach (var character in text + "\r\n") WriteChar((byte)(character ^ noise));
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

    // TIM11, capturing the divided crystal with the internal 16 MHz as its clock.
    [AllowedTranslations(AllowedTranslation.WordToDoubleWord)]
    public class Crystal : IDoubleWordPeripheral, IKnownSize
    {
        const long Control = 0x00, Status = 0x10, Mode = 0x18, Enable = 0x20, Capture = 0x34, Remap = 0x50;
        const ulong RccConfiguration = 0x40023808;

        readonly IMachine machine;
        readonly uint[] registers = new uint[0x100];

        public Crystal(IMachine machine) { this.machine = machine; }

        public int Megahertz { get; set; } = 25;

        public long Size { get { return 0x400; } }

        public void Reset() { System.Array.Clear(registers, 0, registers.Length); }

        public uint ReadDoubleWord(long offset)
        {
            var mode = registers[Mode / 4];
            var isCapturing = (registers[Control / 4] & registers[Enable / 4] & 1) == 1
                && (mode & 3) == 1 && registers[Remap / 4] == 2;
            if (offset == Status) return isCapturing ? 2u : 0u;
            if (offset == Capture && isCapturing)
            {
                var cycles = (machine.SystemBus.ReadDoubleWord(RccConfiguration) >> 16 & 0x1F) << (int)(mode >> 2 & 3);
                registers[Capture / 4] = (ushort)(registers[Capture / 4] + 16 * cycles / Megahertz);
            }
            return registers[offset / 4];
        }

        public void WriteDoubleWord(long offset, uint value) { registers[offset / 4] = value; }
    }

    // PWR's voltage detector.
    public class Supply : IDoubleWordPeripheral, IKnownSize
    {
        const long Control = 0x00;
        const uint DetectorOn = 1 << 4, BelowThreshold = 1 << 2;

        uint control;

        public bool IsLow { get; set; }

        public long Size { get { return 0x400; } }

        public void Reset() { control = 0; }

        public uint ReadDoubleWord(long offset)
        {
            return offset == Control ? control : IsLow && (control & DetectorOn) != 0 ? BelowThreshold : 0;
        }

        public void WriteDoubleWord(long offset, uint value) { if (offset == Control) control = value; }
    }

    // Renode's real-time clock, on a battery that carries it through a reset. With a dead crystal
    // it keeps its time, but no flag of its status comes.
    public class BatteryClock : IDoubleWordPeripheral, IKnownSize
    {
        const long Time = 0x00, Date = 0x04, Status = 0x0C;

        readonly Timers.STM32F4_RTC clock;

        public BatteryClock(IMachine machine) { clock = new Timers.STM32F4_RTC(machine); }

        public bool IsDead { get; set; }

        public long Size { get { return 0x400; } }

        public void Reset() { }

        public uint ReadDoubleWord(long offset) { return IsDead && offset == Status ? 0 : clock.ReadDoubleWord(offset); }

        public void WriteDoubleWord(long offset, uint value)
        {
            if (IsDead) return;
            // Renode takes a digit at a time, and dies if that makes a day 00 or an hour 29. So go by
            // way of dates that exist: the tenth to the nineteenth, in January or November.
            if (offset == Date)
            {
                SetDigits(Date, 0x000010, 0x000030);
                SetDigits(Date, 0x000100, 0x000F00);
                SetDigits(Date, value, 0xFF0000, 0x001000, 0x000F00, 0x00000F);
            }
            if (offset == Time)
            {
                SetDigits(Time, 0, 0x300000);
                SetDigits(Time, value, 0x0F0000);
            }
            clock.WriteDoubleWord(offset, value);
        }

        void SetDigits(long offset, uint value, params uint[] masks)
        {
            foreach (var mask in masks) clock.WriteDoubleWord(offset, clock.ReadDoubleWord(offset) & ~mask | value & mask);
        }
    }

    // The USB controller with no cable in it, and the ways in which it might fail.
    public class Usb : IDoubleWordPeripheral, IKnownSize
    {
        public enum Health { Idle, Absent, AlwaysInterrupting, NeverFinishing }

        const long BusConfiguration = 0x08, Resets = 0x10, Interrupts = 0x14;
        const uint BusIdle = 1u << 31, Resetting = 0x31, HostReset = 1 << 12;

        Health health;
        uint busConfiguration;

        public GPIO IRQ { get; } = new GPIO();

        public long Size { get { return 0x10000; } }

        public void Be(Health value)
        {
            health = value;
            IRQ.Set(value >= Health.AlwaysInterrupting);
        }

        public void Reset() { busConfiguration = 0; }

        public uint ReadDoubleWord(long offset)
        {
            var isStuck = health == Health.NeverFinishing;
            switch (offset)
            {
                case BusConfiguration: return busConfiguration;
                case Resets: return health == Health.Absent ? 0 : BusIdle | (isStuck ? Resetting : 0);
                case Interrupts: return isStuck ? HostReset : 0;
                default: return 0;
            }
        }

        public void WriteDoubleWord(long offset, uint value) { if (offset == BusConfiguration) busConfiguration = value; }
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

        public void SaveWord(ulong address, string path)
        {
            File.WriteAllBytes(path, System.BitConverter.GetBytes(machine.SystemBus.ReadDoubleWord(address)));
        }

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

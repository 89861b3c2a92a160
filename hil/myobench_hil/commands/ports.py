from myobench.cli.options import Json


def main(as_json: Json = False) -> None:
    """List the serial ports that are plugged in."""
    from serial.tools.list_ports import comports

    from myobench.cli.output import print_json

    ports = sorted(comports())
    if as_json:
        keys = ("device", "description", "manufacturer", "serial_number", "vid", "pid")
        print_json({"ports": [{key: getattr(port, key) for key in keys} for port in ports]})
        return
    for port in ports:
        usb = "" if port.vid is None else f"  (USB {port.vid:04X}:{port.pid:04X})"
        print(f"{port.device}  {port.description}{usb}")
    if not ports:
        print("No serial port was found. `--port emulator` needs no hardware.")

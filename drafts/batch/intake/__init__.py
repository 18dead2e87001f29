"""What is under the input folder: surveys, vessel workbooks and saved maps."""

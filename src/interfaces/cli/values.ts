import { InvalidArgumentError } from "commander";
import { parseStatus } from "../filters.ts";

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d{1,15}$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`Give a whole number from ${least}.`);
    return Number(text);
  };
}

export function amount(text: string): number {
  if (!/^(?:\d{1,15}(?:\.\d*)?|\.\d+)$/.test(text))
    throw new InvalidArgumentError("Give a number from 0, such as 2 or 0.5.");
  return Number(text);
}

export function methodList(text: string): string[] {
  if (!/^[a-z]+(?:, ?[a-z]+)*$/i.test(text))
    throw new InvalidArgumentError("Give a method such as GET, or several such as PUT,PATCH.");
  return text.toUpperCase().split(/, ?/);
}

export function statusRange(text: string): { from: number; to: number } {
  const range = parseStatus(text);
  if (!range) throw new InvalidArgumentError("Give a status such as 404, or a class such as 5xx.");
  return range;
}

export function baseUrl(text: string): string {
  if (!/^[^\s?#<>]+$/.test(text) || /^(?!https?:)[a-z]+:\/\//i.test(text))
    throw new InvalidArgumentError("Give the address of Silk's first page, such as http://localhost:8000/silk/.");
  return text;
}

export function pattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new InvalidArgumentError(`${(error as Error).message}.`);
  }
}

export function repeated(text: string, before: string[] = []): string[] {
  return [...before, text];
}
